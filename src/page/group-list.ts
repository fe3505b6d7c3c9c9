import { html, nothing, type TemplateResult } from "lit";
import { guard } from "lit/directives/guard.js";
import { repeat } from "lit/directives/repeat.js";
import type { GroupsView, GroupView } from "../view/groups.js";
import { RowItem, type RowSource } from "./row-item.js";

/** How long rows may be drawn before the browser gets its turn. */
const SLICE_MS = 8;

function keyOf({ key }: { key: string }): string {
  return key;
}

/** The groups and their rows. Rows are drawn in slices, so that a long list never freezes the page. */
export class GroupList {
  readonly #source: RowSource;
  #items = new Map<string, RowItem>();
  /** The keys of the rows that wait for a slice. */
  #undrawn = new Set<string>();
  #edition?: number;
  #timer?: ReturnType<typeof setTimeout>;

  constructor(source: RowSource) {
    this.#source = source;
  }

  drawRow(key: string): void {
    this.#undrawn.delete(key);
    this.#items.get(key)?.draw();
  }

  /** `edition` must change whenever rows come, go or move, or all need drawing again. Otherwise no row is drawn. */
  render({ groups, noMatch }: GroupsView, edition: number): TemplateResult {
    const rows = groups.flatMap((group) => group.rows);
    if (edition !== this.#edition) {
      this.#edition = edition;
      this.#replaceRows(rows.map(keyOf));
    }
    for (const { key, hidden } of rows) this.#items.get(key)?.element.toggleAttribute("hidden", hidden);
    return html`${repeat(groups, keyOf, (group) => this.#group(group))}
      ${noMatch ? html`<p class="none" role="status">${noMatch}</p>` : nothing}`;
  }

  /** A row that stays keeps its element, and so its focus and whether it is open. */
  #replaceRows(keys: string[]): void {
    const old = this.#items;
    this.#items = new Map(keys.map((key) => [key, old.get(key) ?? new RowItem(key, this.#source)]));
    this.#undrawn = new Set(keys);
    this.#drawSlice();
  }

  #drawSlice(): void {
    clearTimeout(this.#timer);
    const until = performance.now() + SLICE_MS;
    for (const key of this.#undrawn) {
      this.drawRow(key);
      if (performance.now() > until) break;
    }
    if (this.#undrawn.size) this.#timer = setTimeout(() => this.#drawSlice());
  }

  #group({ name, withLocations, count, hidden, rows }: GroupView): TemplateResult {
    const elements = (): unknown => repeat(rows, keyOf, ({ key }) => this.#items.get(key)?.element);
    return html`<section part="group" ?hidden=${hidden}>
      <div class="heading">
        ${name ? html`<h2 class="dashboard-title" part="group-title" dir="auto">${name}</h2>` : nothing}
        <span class="count">${count}</span>
      </div>
      <ul class=${withLocations ? "dashboard-list dashboard-with-locations" : "dashboard-list"} part="list">
        ${guard([this.#items], elements)}
      </ul>
    </section>`;
  }
}
