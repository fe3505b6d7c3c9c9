import { html, nothing, render, type TemplateResult } from "lit";
import { statusClasses } from "../../dashboard/markup.js";
import { isUp } from "../../status/verdict.js";
import { dayBars } from "../../view/bars.js";
import { explanation } from "../../view/explanation.js";
import { toneOf } from "../../view/headline.js";
import type { Language } from "../../view/languages/language.js";
import type { Row } from "../../view/layout.js";
import { historian } from "../../view/witnessed.js";
import { MAX_SAMPLES, type Sample, samplesOf } from "../live/history.js";
import { bars } from "./bars.js";
import { details } from "./details.js";
import { statusIcon, symbol } from "./icons.js";

function ownBars(samples: Sample[], language: Language): TemplateResult {
  const slots: (Sample | undefined)[] = [...Array(MAX_SAMPLES - samples.length), ...samples];
  const label = language.say("yourChecks");
  const known = samples.map(({ status }) => isUp(status)).filter((up) => up !== undefined);
  return bars(slots, `${label}: ${language.say("groupUp", known.filter(Boolean).length, known.length)}`, (index) => {
    const sample = slots[index];
    return sample ? `${label}\n${language.time(sample.at)}: ${language.status(sample.status)}` : label;
  });
}

/** One `li`, which is a render root of its own so that a verdict touches nothing else. */
export class RowView {
  readonly element: HTMLLIElement = document.createElement("li");
  hidden = false;
  readonly #row: Row;
  #language?: Language;
  #open = false;

  constructor(row: Row) {
    this.#row = row;
  }

  readonly #toggled = (event: Event): void => {
    this.#open = (event.target as HTMLDetailsElement).open;
    if (this.#language) this.draw(this.#language);
  };

  draw(language: Language): void {
    this.#language = language;
    const { page, verdict, shown, withLocation } = this.#row;
    const tone = toneOf(this.#row);
    const samples = samplesOf(page.id);
    // An answer that could not be read is not called online.
    const responding = verdict?.reason === "responding" && !shown?.note;
    // That a witness has read it is enough for that.
    const unconfirmed = responding && shown?.majority[0]?.page.status !== "online";
    const witness = historian(this.#row);
    const ms = shown?.note === "theirs" ? shown.majority[0]?.page.ms : verdict?.ms;
    const className = shown ? statusClasses(shown.status).join(" ") : "";
    if (this.element.className !== className || !this.element.hasAttribute("part")) {
      this.element.className = className;
      this.element.setAttribute("part", `row ${tone}`);
    }
    const location = withLocation && page.location;
    const reason = responding ? page.description || new URL(page.href ?? "").host : explanation(this.#row, language);
    render(
      html`<details class="is-${tone}" @toggle=${this.#toggled}>
        <summary>
          ${statusIcon(tone)}
          <span class="label">
            <span class="name" part="name"><bdi>${page.name}</bdi>
              ${location ? html`<span class="dashboard-location">${language.say("inLocation", location)}</span>` : nothing}
            </span>
            <span class="reason" part="reason">${reason}</span>
          </span>
          <span class="state" part="status">${unconfirmed ? language.say("responding") : language.status(tone)}</span>
          <span class="ms">${ms == null ? nothing : language.ms(ms)}</span>
          ${witness ? dayBars(witness, language) : ownBars(samples, language)} ${symbol("chevron")}
        </summary>
        ${this.#open ? details(this.#row, samples, language) : nothing}
      </details>`,
      this.element,
    );
  }
}
