/** The settings that only the status page uses. They are read apart, so that `dashboard.js` does without them. */

import { MINUTE } from "../base/time.js";
import { Place } from "../fields/problems.js";
import { resolveURL } from "./resolve-url.js";
import type { List } from "./types.js";

export interface Site extends List {
  title?: string;
  description?: string;
  logo?: string;
  link?: string;
  /** Milliseconds between rounds; 0 for never. */
  refresh: number;
  lang?: string;
  strings: Record<string, string>;
  witnesses: string[];
}

/** True for `logo.png` and `img/logo.png`, and false for `example.org/logo.png`. */
function isBareFileName(url: string): boolean {
  const namesFile = /^[\w-][^:]*\.(png|svg|jpe?g|gif|webp|avif|ico|json|html)$/i.test(url);
  const startsWithHost = /^[^/]*\.[^/]*\//.test(url);
  return namesFile && !startsWithHost;
}

/** Resolves a setting's URL, where a bare file name is plainly meant as a file of the site. */
function resolveFileURL(url: string | undefined, base: string | undefined, place: Place): string | undefined {
  return resolveURL(url && isBareFileName(url) ? `./${url}` : url, base, place);
}

export function siteOf(list: List): Site {
  const { title, description, logo, link, refresh = MINUTE, lang, strings = {}, witnesses = [] } = list.settings;
  const place = new Place([...list.problems]);
  const resolve = (url: string | undefined, key: string): string | undefined =>
    resolveFileURL(url, list.base, place.at(key));
  return {
    ...list,
    title,
    description,
    logo: resolve(logo, "logo"),
    link: resolve(link, "link"),
    refresh,
    lang,
    strings,
    witnesses: witnesses.map((url) => resolve(url, "witnesses")).filter((url) => url !== undefined),
    problems: place.problems,
  };
}
