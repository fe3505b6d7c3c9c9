import { html, nothing, type TemplateResult } from "lit";
import type { DetailEntry, DetailsView } from "../view/details.js";
import { chart } from "./chart.js";

function entry({ label, text, when }: DetailEntry): TemplateResult {
  return html`<dt>${label}</dt><dd>${text}${when ? html` <span class="muted">· ${when}</span>` : nothing}</dd> `;
}

function addressEntry({ label, text, href }: NonNullable<DetailsView["address"]>): TemplateResult {
  return html`<dt>${label}</dt><dd><bdi>${href ? html`<a href=${href} rel="noreferrer">${text}</a>` : text}</bdi></dd>`;
}

export function details({ fullName, description, entries, address, charts }: DetailsView): TemplateResult {
  return html`<div class="details" part="details">
    ${fullName ? html`<p dir="auto"><b>${fullName}</b></p>` : nothing}
    ${description ? html`<p dir="auto">${description}</p>` : nothing}
    <dl>
      ${entries.map(entry)}
      ${address ? addressEntry(address) : nothing}
    </dl>
    ${charts.map(chart)}
  </div>`;
}
