import { html, nothing, type TemplateResult } from "lit";
import { linkable } from "../../base/urls.js";
import { ageOf, explanation, reasonOf } from "../../view/explanation.js";
import { keyOf, type Language } from "../../view/languages/language.js";
import type { Row } from "../../view/layout.js";
import { historian } from "../../view/witnessed.js";
import type { Sample } from "../live/history.js";
import type { WitnessedPage } from "../live/witnesses.js";
import { chart } from "./chart.js";

/** A name longer than this may be cut short in its row. */
const LONG_NAME = 20;

function fact(name: string, value: unknown): TemplateResult | typeof nothing {
  return value ? html`<dt>${name}</dt><dd>${value}</dd>` : nothing;
}

function testimony(view: WitnessedPage, language: Language): unknown {
  const age = [ageOf(view, language), view.fresh ? "" : language.say("outdated")].filter(Boolean).join(", ");
  return fact(
    view.witness,
    html`${language.status(view.page.status)}: ${reasonOf(view, language)} <span class="muted">· ${age}</span>`,
  );
}

/** What an open row shows. */
export function details(row: Row, samples: Sample[], language: Language): TemplateResult {
  const { page, verdict, shown, views = [] } = row;
  const href = linkable(page.href);
  const address = html`<bdi>${href ? html`<a href=${href} rel="noreferrer">${href}</a>` : page.url}</bdi>`;
  const own =
    verdict &&
    html`${views.length ? `${language.status(verdict.status)}: ` : ""}${language.reason(verdict)} <span class="muted">· ${language.time(verdict.checkedAt)}</span>`;
  const witness = historian(row);
  const expires = witness?.page.certificateExpires;
  return html`<div class="details" part="details">
    ${page.name.length > LONG_NAME ? html`<p dir="auto"><b>${page.name}</b></p>` : nothing}
    ${page.description ? html`<p dir="auto">${page.description}</p>` : nothing}
    <dl>
      ${fact(language.say("result"), verdict && shown?.note && explanation(row, language))}
      ${fact(language.say(views.length ? "you" : "result"), own)}
      ${views.map((view) => testimony(view, language))}
      ${fact(language.say("evidence"), verdict && shown?.note !== "theirs" && language.say(keyOf("evidence", verdict.evidence)))}
      ${fact(language.say("certificate"), expires && language.say("until", language.time(Date.parse(expires))))}
      ${fact(language.say("address"), page.url && address)}
    </dl>
    ${
      witness
        ? chart(
            witness.page.times.map((ms) => ms ?? undefined),
            witness.witness,
            language,
          )
        : nothing
    }
    ${
      witness && samples.length < 2
        ? nothing
        : chart(
            samples.map(({ ms }) => ms),
            language.say("yourChecks"),
            language,
          )
    }
  </div>`;
}
