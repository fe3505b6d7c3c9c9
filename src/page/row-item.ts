import { html, nothing, render } from "lit";
import { bars } from "../parts/bars.js";
import { details } from "../parts/details.js";
import { statusIcon, symbol } from "../parts/icons.js";
import { statusClasses } from "../status/verdict.js";
import type { DetailsView } from "../view/details.js";
import type { Tone } from "../view/facts.js";
import type { RowView } from "../view/row.js";

/** Gives a row's data when it is needed. Each function returns undefined for a row that has left the list. */
export interface RowSource {
  row(key: string): RowView | undefined;
  details(key: string): DetailsView | undefined;
  barText(key: string, index: number): string | undefined;
}

/** One `li`, which is a render root of its own so that a verdict touches nothing else. */
export class RowItem {
  readonly element: HTMLLIElement = document.createElement("li");
  readonly #key: string;
  readonly #source: RowSource;
  #tone?: Tone;
  #open = false;

  constructor(key: string, source: RowSource) {
    this.#key = key;
    this.#source = source;
  }

  draw(): void {
    const view = this.#source.row(this.#key);
    if (!view) return;
    const { tone, name, location, reason, status, responseTime } = view;
    const opened = this.#open ? this.#source.details(this.#key) : undefined;
    this.#setTone(tone);
    render(
      html`<details class="is-${tone}" @toggle=${this.#onToggle}>
        <summary>
          ${statusIcon(tone)}
          <span class="label">
            <span class="name" part="name"><bdi>${name}</bdi>
              ${location ? html`<span class="dashboard-location">${location}</span>` : nothing}
            </span>
            <span class="reason" part="reason">${reason}</span>
          </span>
          <span class="state" part="status">${status}</span>
          <span class="ms">${responseTime}</span>
          ${bars(view.bars, this.#describeBar)} ${symbol("chevron")}
        </summary>
        ${opened ? details(opened) : nothing}
      </details>`,
      this.element,
    );
  }

  #setTone(tone: Tone): void {
    if (tone === this.#tone) return;
    this.#tone = tone;
    this.element.className = tone === "checking" ? "" : statusClasses(tone).join(" ");
    this.element.setAttribute("part", `row ${tone}`);
  }

  readonly #describeBar = (index: number): string => this.#source.barText(this.#key, index) ?? "";

  readonly #onToggle = (event: Event): void => {
    this.#open = (event.target as HTMLDetailsElement).open;
    this.draw();
  };
}
