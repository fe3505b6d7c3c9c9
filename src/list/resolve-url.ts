import { quote } from "../base/text.js";
import { isRelative, parseURL } from "../base/urls.js";
import type { Place } from "../fields/problems.js";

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
