import type { Headline, Tone } from "../view/headline.js";
import type { Language } from "../view/languages/language.js";
import { GLYPHS } from "./parts/icons.js";

const COLOURS: Record<Tone, string> = {
  online: "#16a34a",
  degraded: "#d97706",
  offline: "#dc2626",
  unknown: "#6b7280",
  maintenance: "#2563eb",
  checking: "#6b7280",
};

/** Makes the tab's title, icon and language follow the page. Only for an element that is the page. */
export function updateTab(title: string, { tone, text }: Headline, language: Language): void {
  const full = `${text} · ${title}`;
  if (document.title !== full) document.title = full;
  if (document.documentElement.lang !== language.locale) document.documentElement.lang = language.locale;
  const shape = `<circle cx="10" cy="10" r="10" fill="${COLOURS[tone]}"/><path d="${GLYPHS[tone]}" fill="none" stroke="#fff" stroke-width="2.2" stroke-linecap="round"/>`;
  const href = `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 20">${shape}</svg>`)}`;
  const link =
    document.querySelector<HTMLLinkElement>("link[rel=icon]") ??
    document.head.appendChild(Object.assign(document.createElement("link"), { rel: "icon" }));
  if (link.href !== href) link.href = href;
}
