/** What a response's headers let a browser on another origin do. */
import type { HttpResponse } from "./http.js";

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
