/** What the monitor remembers of a case, and how one result changes it. */
import { type DayTally, tallyBetween } from "../../status/uptime.js";
import { isUp, STATUSES, type Status, type Verdict } from "../../status/verdict.js";
import type { AlertRule } from "../cases/settings.js";
import type { ModuleState } from "../clusters/versions.js";

/** Epoch milliseconds, an index into `STATUSES`, and the response time. Null marks a gap. */
export type Recent = [at: number, status: number, ms: number | null] | null;

export interface Outage {
  start: number;
  end?: number;
  message: string;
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
  /** The run of failures that it is in. */
  failing?: { since: number; count: number; message: string; recorded?: boolean; alerted?: Status };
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
}

const RECENT = 30;
const HARD_AFTER = 3;

/** One alert an outage and one a recovery. `unknown` and maintenance neither continue an outage nor end it. */
function advanceFailing(
  old: CaseState | undefined,
  verdict: Verdict<string>,
  { rule, excused }: Circumstances,
): Pick<Change, "outage" | "alert"> & Pick<CaseState, "failing"> {
  const { status, checkedAt, message } = verdict;
  const before = old?.failing;
  if (isUp(status) === undefined) return { failing: before };
  if (status !== "offline" && status !== rule.on) {
    return {
      outage: before?.recorded
        ? { start: before.since, end: Math.max(checkedAt, before.since), message: before.message }
        : undefined,
      alert: before?.alerted && { kind: "recovered", from: before.alerted, since: before.since },
    };
  }
  const failing = { since: checkedAt, message, ...before, count: (before?.count ?? 0) + 1 };
  if (failing.count < rule.after) return { failing };
  const records = !failing.recorded && status === "offline";
  const alerts = !failing.alerted && !excused;
  return {
    failing: { ...failing, ...(records && { recorded: true, message }), ...(alerts && { alerted: status }) },
    outage: records ? { start: failing.since, message } : undefined,
    alert: alerts ? { kind: "down", from: statusBefore(old, rule), since: failing.since } : undefined,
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
  const { failing, outage, alert } = advanceFailing(old, verdict, circumstances);
  return {
    state: {
      verdict,
      standsUntil,
      since,
      recent,
      failing,
      hard: hardens ? [status, at] : (old?.hard ?? ["unknown", at]),
      wasUp: isUp(status) ?? old?.wasUp ?? true,
    },
    tallies: tallyBetween(previous, { at, up: isUp(status), standsUntil }),
    outage,
    alert,
  };
}
