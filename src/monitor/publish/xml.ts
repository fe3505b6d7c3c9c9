import { escapeHTML } from "../../list/saved-copy.js";

/** XML cannot hold most control characters or half a surrogate pair at all, even escaped. */
export function escapeXML(text: string): string {
  return escapeHTML(text.replace(/(?![\t\n])[\p{Cc}\p{Surrogate}\ufffe\uffff]/gu, " "));
}
