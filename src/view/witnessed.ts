/** What the page shows once the visitor's verdicts and the witnesses' are put together. */
import type { Notice, Page } from "../list/types.js";
import type { WitnessedPage, Witnesses } from "../page/live/witnesses.js";
import { merge } from "../status/merge.js";
import type { Snapshot } from "../status/snapshot.js";
import type { Language } from "./languages/language.js";
import { arrange, type Row, type Scope, type Section } from "./layout.js";

const UNSEEN = { status: "unknown", evidence: "none" } as const;

/** Sets a row's `shown`, from its verdict and its views. */
export function judge(row: Row): void {
  const own = row.remote ? UNSEEN : row.verdict;
  row.shown = own && merge(own, row.views ?? []);
}

export function attachViews(rows: Row[], all: Page[], witnesses: Witnesses): void {
  const ids = new Map<string | undefined, Set<string>>();
  for (const { href, id } of all) ids.set(href, (ids.get(href) ?? new Set<string>()).add(id));
  for (const row of rows) {
    row.views = witnesses.viewsOf(row.page, (ids.get(row.page.href)?.size ?? 0) > 1);
    judge(row);
  }
}

/** Rows for the cases that only monitors can check. */
export function remoteSections(snapshots: Snapshot[], scope: Scope, old: Row[]): Section[] {
  const groups = new Map<string, Page[]>();
  const seen = new Set<string>();
  for (const { id, name, group, description, tags } of snapshots.flatMap(({ pages }) => pages)) {
    if (group == null || seen.size === seen.add(id).size) continue;
    const page = { id, name, description, tags: tags ?? [], url: "", source: {} };
    groups.get(group)?.push(page) ?? groups.set(group, [page]);
  }
  const sections = arrange(
    [...groups].map(([name, pages]) => ({ name, pages, withLocations: false })),
    scope,
    old,
  );
  for (const section of sections) {
    section.key = `remote ${section.key}`;
    for (const row of section.rows) row.remote = true;
  }
  return sections;
}

/** The witness whose history a row shows: the first that is fresh, or else the first. */
export function historian({ views = [] }: Row): WitnessedPage | undefined {
  return views.find(({ fresh }) => fresh) ?? views[0];
}

/** Recorded outages that are over, in the form of notices. */
export function pastOutages(rows: Row[], language: Language): Notice[] {
  const views = new Map(
    rows.flatMap((row) => [historian(row)].flatMap((view) => (view ? [[view.page.id, { view, row }] as const] : []))),
  );
  const snapshots = new Set([...views.values()].map(({ view }) => view.snapshot));
  return [...snapshots].flatMap((snapshot) =>
    snapshot.outages.flatMap(({ page, start, end, message }): Notice[] => {
      const { view, row } = views.get(page) ?? {};
      if (!end || !row || view?.snapshot !== snapshot) return [];
      const [title, body] = [
        language.say("wasDown", row.page.name),
        language.say("seenFrom", message, snapshot.name, "").trim(),
      ];
      return [
        {
          kind: "incident",
          title,
          body,
          start: Date.parse(start),
          end: Math.max(Date.parse(end), Date.parse(start)),
          updates: [],
        },
      ];
    }),
  );
}
