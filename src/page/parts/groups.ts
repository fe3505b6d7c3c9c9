import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { repeat } from "lit/directives/repeat.js";
import { isUp } from "../../status/verdict.js";
import type { Filter } from "../../view/filter.js";
import type { Language } from "../../view/languages/language.js";
import type { Row, Section } from "../../view/layout.js";
import { RowView } from "./row.js";

/** How long rows may be drawn before the browser gets its turn. */
const SLICE_MS = 8;

/** The groups and their rows. Rows are drawn in slices, so that a long list never freezes the page. */
export class Groups {
  readonly #views = new WeakMap<Row, RowView>();
  readonly #stale = new Set<Row>();
  #sections?: Section[];
  #language?: Language;
  #timer?: ReturnType<typeof setTimeout>;

  /** Draws one row now. */
  update(row: Row): void {
    this.#stale.delete(row);
    if (this.#language) this.#views.get(row)?.draw(this.#language);
  }

  render(sections: Section[], filter: Filter, language: Language): TemplateResult {
    if (sections !== this.#sections || language !== this.#language) {
      [this.#sections, this.#language] = [sections, language];
      this.#stale.clear();
      for (const row of sections.flatMap(({ rows }) => rows)) {
        if (!this.#views.has(row)) this.#views.set(row, new RowView(row));
        this.#stale.add(row);
      }
      this.#drawSlice();
    }
    const visible = sections.filter((section) => this.#applyFilter(section, filter));
    return html`${repeat(
      sections,
      ({ key }) => key,
      (section) => this.#section(section, visible.includes(section), language),
    )}
      ${sections.length && !visible.length ? html`<p class="none" role="status">${language.say("noMatch")}</p>` : nothing}`;
  }

  #element(row: Row): HTMLLIElement {
    return (this.#views.get(row) as RowView).element;
  }

  #drawSlice(): void {
    clearTimeout(this.#timer);
    const until = performance.now() + SLICE_MS;
    for (const row of this.#stale) {
      this.update(row);
      if (performance.now() > until) break;
    }
    if (this.#stale.size) this.#timer = setTimeout(() => this.#drawSlice());
  }

  /** Returns whether any row is left. */
  #applyFilter(section: Section, filter: Filter): boolean {
    let visible = false;
    for (const row of section.rows) {
      const view = this.#views.get(row) as RowView;
      const hidden = !filter.matches(row, section);
      if (view.hidden !== hidden) view.element.hidden = view.hidden = hidden;
      visible ||= !hidden;
    }
    return visible;
  }

  #section({ name, rows }: Section, visible: boolean, language: Language): TemplateResult {
    const up = rows.filter(({ shown }) => shown && isUp(shown.status)).length;
    const complete = rows.every(({ shown }) => shown);
    return html`<section part="group" ?hidden=${!visible}>
      <div class="heading">
        ${name ? html`<h2 class="dashboard-title" part="group-title" dir="auto">${name}</h2>` : nothing}
        <span class="count">${complete ? language.say("groupUp", up, rows.length) : ""}</span>
      </div>
      <ul class=${rows[0]?.withLocation ? "dashboard-list dashboard-with-locations" : "dashboard-list"} part="list">
        ${guard([rows], () =>
          repeat(
            rows,
            ({ key }) => key,
            (row) => this.#element(row),
          ),
        )}
      </ul>
    </section>`;
  }
}
