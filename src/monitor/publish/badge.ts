import { shortHash } from "../../base/hash.js";
import { cut, escapeXML } from "../../base/text.js";
import type { SnapshotPage } from "../../status/snapshot.js";
import type { Status } from "../../status/verdict.js";
import type { Case } from "../model/case.js";

/** Marks a badge as ours, so that only ours are ever removed. */
export const BADGE_START = '<svg xmlns="http://www.w3.org/2000/svg" class="crowd-status"';

const COLOURS: Record<Status, string> = {
  online: "#13753b",
  degraded: "#935300",
  offline: "#bb2025",
  unknown: "#5a6372",
  maintenance: "#1d5bd6",
};

/** Named after the case. A name that has to be changed to be a file's gets a hash, so that two never meet. */
export function badgePath({ name }: Case): string {
  const safe = [...name.toLowerCase().replace(/[^\p{L}\p{M}\p{N}._-]/gu, "-")].slice(0, 55).join("");
  return `badges/${safe === name ? name : `${safe}-${shortHash(name)}`}.svg`;
}

/** An estimate for 11 px Verdana. `textLength` makes the text fit it. */
function widthOf(text: string): number {
  return Math.round(
    [...text].reduce(
      (sum, letter) =>
        sum + (letter > "\u2e7f" ? 12 : /[iljtfr.,:' ]/.test(letter) ? 4 : /[A-Zmw]/.test(letter) ? 8.5 : 6.8),
      0,
    ),
  );
}

export function badgeOf({ name, status }: SnapshotPage): string {
  const label = cut(name, 40);
  const [left, right] = [widthOf(label) + 12, widthOf(status) + 12];
  const text = (x: number, width: number, content: string): string =>
    `<text x="${x + 6}" y="14" textLength="${width - 12}" lengthAdjust="spacingAndGlyphs">${escapeXML(content)}</text>`;
  return `${BADGE_START} width="${left + right}" height="20" role="img">
<title>${escapeXML(`${name}: ${status}`)}</title>
<clipPath id="round"><rect width="${left + right}" height="20" rx="3"/></clipPath>
<g clip-path="url(#round)"><rect width="${left}" height="20" fill="#3a414d"/><rect x="${left}" width="${right}" height="20" fill="${COLOURS[status]}"/></g>
<g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">${text(0, left, label)}${text(left, right, status)}</g>
</svg>
`;
}
