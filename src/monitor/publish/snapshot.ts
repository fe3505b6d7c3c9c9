/** The two snapshots of a monitor: the public one, and the one behind `/monitor/`. */

import { shortHash } from "../../base/hash.js";
import { DAY, isoSeconds, isoTime } from "../../base/time.js";
import { withoutLogin } from "../../base/urls.js";
import type { Snapshot, SnapshotOutage, SnapshotPage } from "../../status/snapshot.js";
import { SNAPSHOT_FORMAT } from "../../status/snapshot.js";
import type { DayTally } from "../../status/uptime.js";
import { dayOf, HISTORY_DAYS, uptimePercent } from "../../status/uptime.js";
import { currentVerdict } from "../history/case-state.js";
import type { History } from "../history/history.js";
import type { Case, Tree } from "../model/case.js";
import { lineage } from "../model/case.js";
import type { Cluster } from "../model/versions.js";
import { badgePath } from "./badge.js";
import { matricesOf } from "./matrix.js";
import type { MonitorState } from "./monitor-state.js";

/** What tells one case from another in a snapshot. */
type Identity = Pick<SnapshotPage, "url" | "group" | "description" | "tags" | "badge">;

interface Selection {
  cases: Case[];
  clusters: Cluster[];
  identityOf(item: Case): Identity;
}

const MAX_OUTAGES = 100;

/** The browser finds a page of the list by the page's own id. */
function idOf({ page, key }: Case): string {
  return page && key === `page:${page.id}` ? page.id : shortHash(key);
}

/** A case that the page gives a row of its own stands in a group, named after its parent. */
function rowIdentity({ name, description, tags }: Case, tree: Tree): Identity {
  const parent = tree.entries.get(lineage(name).at(-2) ?? "");
  return { group: parent?.title ?? "", description, tags };
}

function figuresOf(tallies: DayTally[], now: number): Pick<SnapshotPage, "uptime" | "days" | "coverage"> {
  const today = dayOf(now);
  const days: (number | null)[] = Array(HISTORY_DAYS).fill(null);
  const coverage: number[] = Array(HISTORY_DAYS).fill(0);
  const total = { up: 0, down: 0 };
  for (const { day, up, down } of tallies) {
    if (day > today) continue;
    const index = HISTORY_DAYS - 1 - (today - day);
    const elapsed = Math.min(DAY, now - day * DAY + 1);
    days[index] = uptimePercent(up, down);
    coverage[index] = Math.min(100, Math.round(((up + down) / elapsed) * 100));
    total.up += up;
    total.down += down;
  }
  return { uptime: uptimePercent(total.up, total.down) ?? undefined, days, coverage };
}

function pagesOf({ cases, identityOf }: Selection, history: History, now: number): SnapshotPage[] {
  const keys = cases.map(({ key }) => key);
  const tallies = history.days(keys, dayOf(now) - HISTORY_DAYS + 1);
  return cases.map((item) => {
    const state = history.state(item.key);
    const { status, reason, detail, message, evidence, ms } = currentVerdict(state, now);
    return {
      id: idOf(item),
      name: item.title,
      ...identityOf(item),
      status,
      reason,
      detail,
      message,
      evidence,
      ms,
      checkedAt: state && isoSeconds(state.verdict.checkedAt),
      blocksBrowsers: state?.blocksBrowsers,
      certificateExpires: state?.certificateExpires,
      times: state?.recent.map((sample) => sample?.[2] ?? null) ?? [],
      ...figuresOf(tallies.get(item.key) ?? [], now),
    };
  });
}

function outagesOf({ cases }: Selection, history: History, now: number): SnapshotOutage[] {
  const ids = new Map(cases.map((item) => [item.key, idOf(item)]));
  const outages = history.outages([...ids.keys()], now - HISTORY_DAYS * DAY, MAX_OUTAGES);
  return outages.map(({ key, start, end, cutShort, message }) => ({
    page: ids.get(key) ?? "",
    start: isoSeconds(start),
    end: end === undefined ? undefined : isoSeconds(end),
    cutShort,
    message,
  }));
}

function snapshotOf(selection: Selection, { config, tree, history, validFor }: MonitorState, now: number): Snapshot {
  const keys = new Map(tree.cases.map(({ name, key }) => [name, key]));
  return {
    format: SNAPSHOT_FORMAT,
    name: config.name,
    createdAt: isoTime(now),
    validUntil: isoTime(now + validFor),
    pages: pagesOf(selection, history, now),
    outages: outagesOf(selection, history, now),
    clusters: matricesOf(selection.clusters, (name) => history.state(keys.get(name) ?? "")),
  };
}

/** Only the site's pages, and what is marked public. */
export function publicSnapshot(state: MonitorState, now: number): Snapshot {
  const { tree, config } = state;
  const identityOf = (item: Case): Identity => {
    const badge = badgePath(item);
    if (!item.page) return { ...rowIdentity(item, tree), badge };
    return { url: item.page.href && withoutLogin(item.page.href), badge };
  };
  const cases = tree.cases.filter((item) => item.public && !item.test.unlisted);
  const clusters = config.clusters.filter((cluster) => cluster.public);
  return snapshotOf({ cases, clusters, identityOf }, state, now);
}

/** Every case and cluster. */
export function privateSnapshot(state: MonitorState, now: number): Snapshot {
  const { tree, config } = state;
  const identityOf = (item: Case): Identity => rowIdentity(item, tree);
  return snapshotOf({ cases: tree.cases, clusters: config.clusters, identityOf }, state, now);
}
