import { html, nothing, type TemplateResult } from "lit";
import type { Filter } from "../../view/filter.js";
import type { Language } from "../../view/languages/language.js";
import type { Row } from "../../view/layout.js";

const FROM_ROWS = 20;
const MAX_TAGS = 12;

function commonTags(rows: Row[]): string[] {
  const counts = new Map<string, number>();
  for (const tag of rows.flatMap(({ page }) => page.tags)) counts.set(tag, (counts.get(tag) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_TAGS)
    .map(([tag]) => tag);
}

export function filters(
  rows: Row[],
  filter: Filter,
  language: Language,
  changed: () => void,
): TemplateResult | typeof nothing {
  // A filter that is on keeps its controls, even when the list shrinks.
  if (rows.length < FROM_ROWS && !filter.query && !filter.problemsOnly && !filter.tags.size) return nothing;
  const chip = (label: string, pressed: boolean, toggle: () => void): TemplateResult => {
    const click = (): void => {
      toggle();
      changed();
    };
    return html`<button class="chip" part="button" aria-pressed=${pressed} @click=${click}>${label}</button>`;
  };
  const search = (event: Event): void => {
    filter.query = (event.target as HTMLInputElement).value;
    changed();
  };
  const tags = [...new Set([...commonTags(rows), ...filter.tags])].sort();
  return html`<div class="filters" part="filters">
    <input type="search" placeholder=${language.say("search")} aria-label=${language.say("search")} .value=${filter.query} @input=${search} />
    ${chip(language.say("problemsOnly"), filter.problemsOnly, () => {
      filter.problemsOnly = !filter.problemsOnly;
    })}
    ${tags.map((tag) => chip(tag, filter.tags.has(tag), () => filter.tags.delete(tag) || filter.tags.add(tag)))}
  </div>`;
}
