/** What the monitor remembers of a case, and how one result changes it. */
import { type DayTally, tallyBetween } from "../../status/uptime.js";
import { isUp, STATUSES, type Status, type Verdict } from "../../status/verdict.js";
import type { AlertRule } from "../model/case.js";
import type { ModuleState } from "../model/versions.js";

/** Epoch milliseconds, an index into `STATUSES`, and the response time. Null marks a gap. */
export type Recent = [at: number, status: number, ms: number | null] | null;

export interface Outage {
  start: number;
  end?: number;
  message: string;
}

interface Streak {
  since: number;
  count: number;
}

/** Stored as JSON, so a change here needs a migration. */
export interface CaseState {
  verdict: Verdict<string>;
  /** After this, with no newer result, the case is not being watched. */
  standsUntil: number;
  /** When it took its status. */
  since: number;
  recent: Recent[];
  /** The last status that was OK, or that came three times in a row, and since when. Appmonitor calls it hard. */
  hard: [Status, number];
  /** Whether it was up when that was last known. */
  wasUp: boolean;
  /** The run of failures that it is in, by its alert rule, and the status that it has alerted. */
  failing?: Streak & { alerted?: Status };
  /** The run of `offline` results that it is in. Once long enough, it is an outage with this message. */
  down?: Streak & { message?: string };
  blocksBrowsers?: boolean;
  certificateExpires?: string;
  modules?: ModuleState[];
}

export interface Change {
  state: CaseState;
  tallies: DayTally[];
  /** An outage that has begun or ended. */
  outage?: Outage;
  alert?: { kind: "down" | "recovered"; from: Status; since: number };
}

export interface Circumstances {
  rule: Pick<AlertRule, "after" | "on">;
  standsUntil: number;
  /** A case that this one depends on is down. */
  excused: boolean;
  /** The failures of the case that this one replaces. */
  inherited?: CaseState["failing"];
}

const RECENT = 30;
const HARD_AFTER = 3;

/**
 * `unknown` leaves a streak as it is. One that has not been reported yet ends with maintenance, and is dated anew after
 * a gap, so that two blips hours apart are not one long outage.
 */
function extend<S extends Streak>(
  streak: S | undefined,
  reported: boolean,
  fails: boolean,
  { status, checkedAt }: Verdict<string>,
  gap: boolean,
): (S | Streak) | undefined {
  if (status === "unknown" || (status === "maintenance" && reported)) return streak;
  if (!fails) return undefined;
  return { ...streak, since: streak && (reported || !gap) ? streak.since : checkedAt, count: (streak?.count ?? 0) + 1 };
}

function advanceOutage(
  before: CaseState["down"],
  verdict: Verdict<string>,
  after: number,
  gap: boolean,
): Pick<CaseState, "down"> & Pick<Change, "outage"> {
  const { status, message, checkedAt } = verdict;
  const reported = before?.message !== undefined;
  const down = extend(before, reported, status === "offline", verdict, gap);
  if (!down)
    return {
      outage: reported
        ? { start: before.since, end: Math.max(checkedAt, before.since), message: before.message ?? "" }
        : undefined,
    };
  return reported || down.count < after || status !== "offline"
    ? { down }
    : { down: { ...down, message }, outage: { start: down.since, message } };
}

/** One alert an outage and one a recovery; and one more if a case that was reported as degraded goes down. */
function advanceAlert(
  old: CaseState | undefined,
  verdict: Verdict<string>,
  { rule, excused, inherited }: Circumstances,
  gap: boolean,
  isOutage: boolean,
): Pick<CaseState, "failing"> & Pick<Change, "alert"> {
  const { status } = verdict;
  const before = inherited ?? old?.failing;
  const fails = status === "offline" || status === rule.on;
  const failing = extend(before, Boolean(before?.alerted), fails, verdict, gap);
  if (!failing) return { alert: before?.alerted && { kind: "recovered", from: before.alerted, since: before.since } };
  const due = before?.alerted ? before.alerted === "degraded" && isOutage : failing.count >= rule.after;
  if (!fails || !due || excused) return { failing };
  return {
    failing: { ...failing, alerted: status },
    alert: { kind: "down", from: before?.alerted ?? statusBefore(old, rule), since: failing.since },
  };
}

function statusBefore(old: CaseState | undefined, { on }: Circumstances["rule"]): Status {
  const statuses = old?.recent.flatMap((item) => (item ? (STATUSES[item[1]] ?? []) : [])) ?? [];
  return statuses.findLast((status) => status !== "offline" && status !== on) ?? "unknown";
}

export function advance(old: CaseState | undefined, verdict: Verdict<string>, circumstances: Circumstances): Change {
  const { status, checkedAt: at, ms = null } = verdict;
  const { standsUntil } = circumstances;
  const previous = old && { at: old.verdict.checkedAt, up: isUp(old.verdict.status), standsUntil: old.standsUntil };
  const gap: Recent[] = old && at > old.standsUntil ? [null] : [];
  const recent = [...(old?.recent ?? []), ...gap, [at, STATUSES.indexOf(status), ms] satisfies Recent].slice(-RECENT);
  const since = old?.verdict.status === status ? old.since : at;
  const repeats = recent.slice(-HARD_AFTER).filter((item) => item && STATUSES[item[1]] === status).length;
  const hardens = (status === "online" || repeats === HARD_AFTER) && old?.hard[0] !== status;
  const { down, outage } = advanceOutage(old?.down, verdict, circumstances.rule.after, gap.length > 0);
  const { failing, alert } = advanceAlert(old, verdict, circumstances, gap.length > 0, down?.message !== undefined);
  return {
    state: {
      verdict,
      standsUntil,
      since,
      recent,
      failing,
      down,
      hard: hardens ? [status, at] : (old?.hard ?? ["unknown", at]),
      wasUp: isUp(status) ?? old?.wasUp ?? true,
    },
    tallies: tallyBetween(previous, { at, up: isUp(status), standsUntil }),
    outage,
    alert,
  };
}
