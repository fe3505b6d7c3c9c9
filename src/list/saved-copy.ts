/** The one-file copy of a site. The page's button and `crowd-status save` both make it here. */

import { escapeHTML } from "../base/text.js";
import { portable } from "./portable.js";
import type { Site } from "./site.js";
import type { List } from "./types.js";

export interface CopyParts {
  /** The text of `crowd-status.js`. */
  code: string;
  site: Site;
  mirrors?: List;
  /** A `data:` URL, if the logo could be read. */
  logo?: string;
  /** Where the copy asks for newer lists. */
  listURL?: string;
  mirrorsURL?: string;
  /** When the list came from its host. */
  at: number;
}

const STYLE =
  "html{color-scheme:light dark;background:light-dark(#f7f8fa,#0e1116)}" +
  "body{max-width:860px;margin:0 auto;padding:clamp(20px,5vw,56px) clamp(12px,3vw,24px)}";

function script(attributes: string, text: string): string {
  return `<script${attributes}>${text}</script>`;
}

function data(attributes: string, value: unknown): string {
  return script(` type="application/json"${attributes}`, JSON.stringify(value).replaceAll("<", "\\u003c"));
}

export function savedCopy({ code, site, mirrors, logo, listURL, mirrorsURL, at }: CopyParts): string {
  const attribute = (name: string, value?: string): string => (value ? ` ${name}="${escapeHTML(value)}"` : "");
  const witnesses = site.witnesses.length ? site.witnesses : undefined;
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1"><meta name="crowd-status-copy" content="1">',
    `<title>${escapeHTML(site.title ?? "Status")}</title><style>${STYLE}</style>`,
    `<main><crowd-status standalone saved="${new Date(at).toISOString()}"${attribute("src", listURL)}${attribute("mirrors", mirrorsURL)}>`,
    data("", portable(site, { logo: logo ?? site.logo, link: site.link, witnesses })),
    mirrors ? data(" data-mirrors", portable(mirrors)) : "",
    "</crowd-status></main>",
    script("", code),
    "</html>\n",
  ].join("\n");
}
