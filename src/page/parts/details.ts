import { html, nothing, type TemplateResult } from "lit";
import { linkable } from "../../list/urls.js";
import type { Sample } from "../model/history.js";
import type { Row } from "../model/rows.js";
import { keyOf, type Language } from "../strings/language.js";
import { chart } from "./chart.js";

/** A name longer than this may be cut short in its row. */
const LONG_NAME = 20;

function fact(name: string, value: unknown): TemplateResult | typeof nothing {
  return value ? html`<dt>${name}</dt><dd>${value}</dd>` : nothing;
}

/** What an open row shows. */
export function details({ page, verdict }: Row, samples: Sample[], language: Language): TemplateResult {
  const href = linkable(page.href);
  const address = html`<bdi>${href ? html`<a href=${href} rel="noreferrer">${href}</a>` : page.url}</bdi>`;
  return html`<div class="details" part="details">
    ${page.name.length > LONG_NAME ? html`<p dir="auto"><b>${page.name}</b></p>` : nothing}
    ${page.description ? html`<p dir="auto">${page.description}</p>` : nothing}
    <dl>
      ${fact(language.say("result"), verdict && html`${language.reason(verdict)} <span class="muted">· ${language.time(verdict.checkedAt)}</span>`)}
      ${fact(language.say("evidence"), verdict && language.say(keyOf("evidence", verdict.evidence)))}
      ${fact(language.say("address"), page.url && address)}
    </dl>
    ${chart(
      samples.map(({ ms }) => ms),
      language.say("yourChecks"),
      language,
    )}
  </div>`;
}
