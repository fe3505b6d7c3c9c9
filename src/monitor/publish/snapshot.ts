import { shortHash } from "../../base/hash.js";
import { DAY } from "../../base/time.js";
import { withoutLogin } from "../../base/urls.js";
import { SNAPSHOT_FORMAT, type Snapshot, type SnapshotPage } from "../../status/snapshot.js";
import { type DayTally, dayOf, HISTORY_DAYS, uptimePercent } from "../../status/uptime.js";
import type { Verdict } from "../../status/verdict.js";
import type { CaseState } from "../history/advance.js";
import { type Case, lineage } from "../model/case.js";
import { badgePath } from "./badge.js";
import { matrixOf } from "./matrix.js";
import type { MonitorState } from "./monitor-state.js";

const MAX_OUTAGES = 100;

function iso(time: number): string {
  return new Date(time).toISOString().replace(/\.\d+/, "");
}

/** A case's verdict, unless it is too old to stand for the present. */
export function currentVerdict(state: CaseState | undefined, now: number): Omit<Verdict<string>, "checkedAt"> {
  if (state && now <= state.standsUntil) return state.verdict;
  return {
    status: "unknown",
    reason: "unchecked",
    evidence: "none",
    message: state ? `Not checked since ${iso(state.verdict.checkedAt)}` : "Not checked yet",
  };
}

function idOf({ page, key }: Case): string {
  return page && key === `page:${page.id}` ? page.id : shortHash(key);
}

function figuresOf(tallies: DayTally[], now: number): Pick<SnapshotPage, "uptime" | "days" | "coverage"> {
  const first = dayOf(now) - HISTORY_DAYS + 1;
  const [days, coverage] = [Array(HISTORY_DAYS).fill(null), Array(HISTORY_DAYS).fill(0)];
  const sum = { up: 0, down: 0 };
  for (const { day, up, down } of tallies.filter(({ day }) => day <= dayOf(now))) {
    days[day - first] = uptimePercent(up, down);
    coverage[day - first] = Math.min(100, Math.round(((up + down) / Math.min(DAY, now - day * DAY + 1)) * 100));
    sum.up += up;
    sum.down += down;
  }
  return { uptime: uptimePercent(sum.up, sum.down) ?? undefined, days, coverage };
}

/** `everything` is for the private page. Otherwise only the site's pages, and what is marked public, are in it. */
export function snapshotOf(
  { config, tree, history, validFor }: MonitorState,
  everything: boolean,
  now: number = Date.now(),
): Snapshot {
  // A cluster's cases name hosts and ports in their messages, so in public it has only its matrix.
  const cases = tree.cases.filter((item) => everything || (item.public && !item.testName.startsWith("cluster/")));
  const keys = cases.map(({ key }) => key);
  const tallies = history.days(keys, dayOf(now) - HISTORY_DAYS + 1);
  const ids = new Map(cases.map((item) => [item.key, idOf(item)]));
  const keyByName = new Map(tree.cases.map(({ name, key }) => [name, key]));

  const pageOf = (item: Case): SnapshotPage => {
    const state = history.state(item.key);
    const { status, reason, detail, message, evidence, ms } = currentVerdict(state, now);
    const group = tree.nodes.get(lineage(item.name).at(-2) ?? "")?.title ?? "";
    const identity =
      item.page && !everything
        ? { url: item.page.href && withoutLogin(item.page.href) }
        : { group, description: item.description, tags: item.tags };
    return {
      id: idOf(item),
      name: item.title,
      ...identity,
      ...{ status, reason, detail, message, evidence, ms },
      checkedAt: state && iso(state.verdict.checkedAt),
      blocksBrowsers: state?.blocksBrowsers,
      certificateExpires: state?.certificateExpires,
      badge: everything ? undefined : badgePath(item),
      times: state?.recent.map((sample) => sample?.[2] ?? null) ?? [],
      ...figuresOf(tallies.get(item.key) ?? [], now),
    };
  };
  return {
    format: SNAPSHOT_FORMAT,
    name: config.name,
    createdAt: new Date(now).toISOString(),
    validUntil: new Date(now + validFor).toISOString(),
    pages: cases.map(pageOf),
    outages: history.outages(keys, now - HISTORY_DAYS * DAY, MAX_OUTAGES).map(({ key, start, end, message }) => ({
      page: ids.get(key) ?? "",
      start: iso(start),
      end: end === undefined ? end : iso(end),
      message,
    })),
    clusters: matrixOf(
      config.clusters.filter((cluster) => everything || cluster.public),
      (name) => history.state(keyByName.get(name) ?? ""),
    ),
  };
}
