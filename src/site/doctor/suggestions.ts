import { nearest } from "../../base/names.js";
import { parseURL } from "../../base/urls.js";
import { isScalar } from "../../base/values.js";
import type { HttpResponse } from "../../net/http.js";
import type { StatusRules } from "../../status/check.js";
import type { FormatName } from "../../status/formats/index.js";
import { FORMATS } from "../../status/formats/index.js";
import { judgeFormat } from "../../status/judge-format.js";

const MAX_PATHS = 500;

/** Text that a provider's web page has, and other pages hardly do. */
const PAGE_MARKS: [FormatName, RegExp][] = [
  ["statuspage", /statuspage\.io|powered by incident\.io/i],
  ["instatus", /powered by instatus|instatus\.com/i],
  ["betterstack", /betteruptime\.com|powered by better stack/i],
  ["cachet", /cachethq\.io/i],
  ["uptime-kuma", /content="Uptime Kuma|<title>Uptime Kuma/i],
  ["gatus", /\| Gatus<|Gatus is an advanced/i],
  ["cstate", /content="cState/i],
];

function textOf(response: HttpResponse): string {
  return new TextDecoder().decode(response.body);
}

export function suggestFormat(response: HttpResponse, reply: unknown): FormatName | undefined {
  if (reply === undefined) return PAGE_MARKS.find(([, mark]) => mark.test(textOf(response)))?.[0];
  return (Object.keys(FORMATS) as FormatName[]).find((name) => judgeFormat(name, reply).status !== "unknown");
}

/** An image on the page's own origin, since one on a CDN would outlive the site. */
export function suggestImage(response: HttpResponse): string | undefined {
  const sources = [...textOf(response).matchAll(/<img\b[^<>]{0,500}?\ssrc=["']?([^"'\s>]+)/gi)];
  return sources
    .map(([, source = ""]) => parseURL(source, response.url))
    .find((url) => url?.origin === new URL(response.url).origin)?.href;
}

/** The dotted paths of a reply's single values, shallowest first. */
function pathsIn(reply: unknown): string[] {
  const paths: string[] = [];
  const queue: [prefix: string, value: unknown][] = [["", reply]];
  for (const [prefix, value] of queue) {
    if (isScalar(value)) paths.push(prefix.slice(1));
    else
      for (const [key, item] of Object.entries(value ?? {}).slice(0, Math.max(0, MAX_PATHS - queue.length)))
        queue.push([`${prefix}.${key}`, item]);
  }
  return paths;
}

export function suggestProperty({ format, component, path }: StatusRules, reply: unknown): string {
  const known = format
    ? FORMATS[format].read(reply).components.flatMap(({ names = [] }) => names.filter(isScalar).slice(0, 1).map(String))
    : pathsIn(reply);
  const wanted = format ? (component ?? "") : path.join(".");
  const key = format ? "component" : "propertyName";
  const match =
    known.find((name) => name.endsWith(`.${wanted}`) || name.startsWith(`${wanted}.`)) ?? nearest(wanted, known);
  if (match) return `Did you mean "${key}": "${match}"?`;
  return known.length ? `Set ${key} to one of: ${known.slice(0, 10).join(", ")}.` : "Check statusAPI.url.";
}
