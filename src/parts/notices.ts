import { html, nothing, type TemplateResult } from "lit";
import type { NoticeView, PastNoticesView } from "../view/notices.js";
import { symbol } from "./icons.js";

function update({ time, body }: NoticeView["updates"][number]): TemplateResult {
  return html`<li><span class="muted">${time}</span><p class="body" dir="auto">${body}</p></li>`;
}

export function notice({ tone, phase, title, kind, extent, body, updates }: NoticeView): TemplateResult {
  return html`<article class="notice is-${tone} ${phase}" part="notice">
    <div class="heading">
      ${phase === "ended" ? html`<h3 dir="auto">${title}</h3>` : html`<h2 dir="auto">${title}</h2>`}
      <span class="kind">${kind}</span>
    </div>
    ${extent ? html`<p class="muted">${extent}</p>` : nothing}
    ${body ? html`<p class="body" dir="auto">${body}</p>` : nothing}
    ${updates.length ? html`<ol>${updates.map(update)}</ol>` : nothing}
  </article>`;
}

export function pastNotices({ title, recent, earlier }: PastNoticesView): TemplateResult {
  return html`<section class="past" part="past">
    <div class="heading"><h2>${title}</h2></div>
    <div class="card">
      ${recent.map(notice)}
      ${earlier ? html`<details><summary>${earlier.label}${symbol("chevron")}</summary>${earlier.notices.map(notice)}</details>` : nothing}
    </div>
  </section>`;
}
