import { html, nothing, type TemplateResult } from "lit";
import { isHTTP, linkable } from "../../base/urls.js";
import type { Headline } from "../../view/headline.js";
import type { LiveStatus } from "../live/live-status.js";
import { statusIcon, symbol } from "./icons.js";

function brand({ board: { list }, title }: LiveStatus, standalone: boolean): TemplateResult {
  const link = linkable(list?.link);
  const name = link ? html`<a href=${link}>${title}</a>` : title;
  const logo = list?.logo && (isHTTP(list.logo) || list.logo.startsWith("data:image/")) && list.logo;
  const hide = (event: Event): void =>
    void (event.target as HTMLElement).toggleAttribute("hidden", event.type === "error");
  return html`<div class="brand">
    ${logo ? html`<img part="logo" src=${logo} alt="" referrerpolicy="no-referrer" @error=${hide} @load=${hide} />` : nothing}
    <div>
      ${standalone ? html`<h1 class="title" part="title" dir="auto">${name}</h1>` : html`<p class="title" part="title" dir="auto">${name}</p>`}
      ${list?.description ? html`<p class="muted" dir="auto">${list.description}</p>` : nothing}
    </div>
  </div>`;
}

export function header(session: LiveStatus, standalone: boolean, changed: () => void): TemplateResult {
  const { notifier, language, board } = session;
  const toggle = (): Promise<void> => notifier.toggle().then(changed);
  return html`<div class="header" part="header">
    ${brand(session, standalone)}
    <div class="actions">
      ${notifier.available ? html`<button part="button" aria-pressed=${notifier.on} @click=${toggle}>${symbol("bell")}${language.say("notify")}</button>` : nothing}
      <button part="button" class=${board.busy ? "busy" : ""} @click=${() => session.refresh()}>${symbol("refresh")}${language.say("refresh")}</button>
    </div>
  </div>`;
}

export function banner(
  { board, language, witnesses }: LiveStatus,
  { tone, text, tally, advice }: Headline,
): TemplateResult {
  const { busy, progress, rows } = board;
  // With no checks of its own, the page is as old as its witness.
  const checkedAt = rows.length ? board.checkedAt : Date.parse(witnesses.snapshots[0]?.createdAt ?? "") || undefined;
  const counting = busy && rows.length > 0;
  const count = language.say("progress", progress, rows.length);
  return html`<div class="banner is-${tone}" part="banner ${tone}">
    ${statusIcon(tone)}
    <div>
      <p class="headline" part="headline">${text}</p>
      <p class=${advice ? "hint" : "hint tally"}>${advice ?? tally}</p>
    </div>
    <p class="when">${counting ? count : checkedAt && language.say("checked", language.ago(checkedAt))}</p>
    ${counting ? html`<progress max=${rows.length} value=${progress} aria-label=${count}></progress>` : nothing}
  </div>`;
}

export function badge({ tone, text, advice }: Headline, href: string | undefined): TemplateResult {
  const content = html`${statusIcon(tone)}<span part="headline" title=${advice ?? nothing}>${text}</span>`;
  return href
    ? html`<a class="badge is-${tone}" part="badge ${tone}" href=${href}>${content}</a>`
    : html`<span class="badge is-${tone}" part="badge ${tone}">${content}</span>`;
}
