/** What a browser asks for, and what a response's headers let a browser on another origin do. */
import type { HttpResponse } from "./http.js";

/** What a browser sends when a person opens `url`, but for its User-Agent. */
export function pageHeaders(url: string): Record<string, string> {
  return {
    accept: "text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8",
    "accept-encoding": /^https:/i.test(url) ? "gzip, deflate, br" : "gzip, deflate",
    "accept-language": "en-US,en;q=0.9",
    "sec-fetch-dest": "document",
    "sec-fetch-mode": "navigate",
    "sec-fetch-site": "none",
    "upgrade-insecure-requests": "1",
  };
}

/** Whether a page at `origin` may read the response. Every redirect on the way must allow it too. */
export function allowsReading({ hops }: HttpResponse, origin: string | undefined): boolean {
  return hops.every(({ url, headers }) => {
    const allowed = headers["access-control-allow-origin"];
    return allowed === "*" || (origin !== undefined && (allowed === origin || new URL(url).origin === origin));
  });
}

/** The `Cross-Origin-Resource-Policy` that makes a browser drop even a `no-cors` answer, if there is one. */
export function blockingPolicy({ hops }: HttpResponse, origin: string | undefined): string | undefined {
  return hops
    .filter(({ url }) => new URL(url).origin !== origin)
    .map(({ headers }) => String(headers["cross-origin-resource-policy"]).trim())
    .find((policy) => policy === "same-origin" || policy === "same-site");
}
