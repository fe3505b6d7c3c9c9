import type { Group, Page } from "../list/types.js";
import type { WitnessedPage } from "../page/live/witnesses.js";
import type { Merged } from "../status/merge.js";
import type { Verdict } from "../status/verdict.js";

/** A page on show. It outlives reloads of the list, and so do its verdict and its element. */
export interface Row {
  key: string;
  page: Page;
  withLocation: boolean;
  /** The visitor's own. */
  verdict?: Verdict;
  /** Only monitors check it. */
  remote?: boolean;
  views?: WitnessedPage[];
  /** The verdict and the views together. */
  shown?: Merged<WitnessedPage>;
}

export interface Section {
  key: string;
  name: string;
  rows: Row[];
}

/** The part of a list that an element shows: one group by name, and pages that have all the tags. */
export interface Scope {
  group?: string;
  tags: string[];
}

export function hasTags(page: Page, tags: Iterable<string>): boolean {
  return [...tags].every((tag) => page.tags.some((own) => own.toLowerCase() === tag.toLowerCase()));
}

/** Lays groups out as sections, with the old row of every page that had one. */
export function arrange(groups: Group[], scope: Scope, old: Row[]): Section[] {
  const known = new Map(old.map((row) => [row.key, row]));
  const counts = new Map<string, number>();
  const unique = (name: string): string => {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    return `${name} ${counts.get(name)}`;
  };
  return groups
    .filter(({ name }) => !scope.group || name.toLowerCase() === scope.group.trim().toLowerCase())
    .map(({ name, withLocations: withLocation, pages }) => ({
      key: unique(`group ${name}`),
      name,
      rows: pages
        .filter((page) => hasTags(page, scope.tags))
        .map((page): Row => {
          const key = unique(page.id);
          return Object.assign(known.get(key) ?? {}, { key, page, withLocation });
        }),
    }))
    .filter(({ rows }) => rows.length);
}
