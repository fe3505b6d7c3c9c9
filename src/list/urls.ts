import type { Place } from "./fields.js";
import { quote } from "./values.js";

const LINK_SCHEMES = /^(https?|ircs?|mailto|s?ftps?|ssh|tel|xmpp|matrix|sips?|news|nntp|gemini|gopher|mumble|git):/;

export function isHTTP(url: string): boolean {
  return /^https?:/.test(url);
}

/** The URL if it is safe to link to. `javascript:` and its kin are not. */
export function linkable(url: string | undefined): string | undefined {
  return url && LINK_SCHEMES.test(url) ? url : undefined;
}

export function isRelative(url: string): boolean {
  return /^\.{0,2}\//.test(url);
}

export function parseURL(url: string, base?: string): URL | undefined {
  try {
    return new URL(url, base);
  } catch {
    return undefined;
  }
}

export function isLoopback(hostname: string): boolean {
  return /^(127(\.\d+){3}|\[::1\]|(.+\.)?localhost\.?)$/.test(hostname);
}

/** Resolves a URL to be requested. One with no scheme is refused, since as a path it would check the wrong server. */
export function resolveURL(url: string | undefined, base: string | undefined, place: Place): string | undefined {
  if (url === undefined) return undefined;
  if (isRelative(url)) {
    return parseURL(url, base)?.href ?? place.error(`${quote(url)} is relative, and the list's address is not known`);
  }
  // `localhost:8080` parses as a URL with the scheme `localhost:`.
  if (!/^[a-z][a-z\d+.-]*:/i.test(url) || /^(?!tel:)[^/:]+:\d+([/?#]|$)/.test(url)) {
    return place.error(`${quote(url)} has no scheme. Add https:// in front, or ./ for a file on this site`);
  }
  return parseURL(url)?.href ?? place.error(`${quote(url)} is not a valid URL`);
}

/** Adds to a URL's query and leaves the rest as written, which `URLSearchParams` would not. */
export function withQuery(url: string, query: string): string {
  const [address = ""] = url.split("#");
  return `${address}${address.includes("?") ? "&" : "?"}${query}`;
}
