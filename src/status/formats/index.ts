import { withTrailingSlash } from "../../base/urls.js";
import { appmonitor } from "./appmonitor.js";
import { betterstack } from "./betterstack.js";
import { cachet } from "./cachet.js";
import { cstate } from "./cstate.js";
import type { Format } from "./format.js";
import { gatus } from "./gatus.js";
import { health } from "./health.js";
import { instatus } from "./instatus.js";
import { statusio } from "./statusio.js";
import { statuspage } from "./statuspage.js";
import { upptime } from "./upptime.js";
import { uptimeKuma } from "./uptime-kuma.js";

export const FORMATS = {
  statuspage,
  instatus,
  betterstack,
  statusio,
  cachet,
  "uptime-kuma": uptimeKuma,
  gatus,
  cstate,
  upptime,
  appmonitor,
  health,
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;

export const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

/** The API's address for a page. A page whose URL looks like an API already is taken as it is. */
export function formatURL(name: FormatName, href: string, hasComponent: boolean): string | undefined {
  const page = new URL(href);
  const looksLikeAPI = /\.(json|php)$|\/api\//.test(page.pathname);
  if (looksLikeAPI) return href;
  const path = FORMATS[name].path(page, hasComponent);
  if (!path) return undefined;
  return new URL(path, page.origin + withTrailingSlash(page.pathname)).href;
}
