/** How one verdict changes what the monitor remembers of a case. Everything here is pure. */

import type { DayTally, Observation } from "../../status/uptime.js";
import { tallyBetween } from "../../status/uptime.js";
import type { Status, Verdict } from "../../status/verdict.js";
import { isUp, STATUSES } from "../../status/verdict.js";
import type { AlertRule } from "../model/case.js";
import type { CaseState, Outage, Streak } from "./case-state.js";
import { samplesOf, statusOfSample } from "./case-state.js";

export interface Circumstances {
  rule: Pick<AlertRule, "after" | "on">;
  standsUntil: number;
  dependencyDown: boolean;
  /** The failures of the case that this one replaces. */
  inherited?: CaseState["failing"];
}

/** An alert that a verdict calls for. */
export interface DueAlert {
  kind: "down" | "recovered";
  from: Status;
  since: number;
}

export interface Change {
  state: CaseState;
  tallies: DayTally[];
  /** An outage that has begun or ended. */
  outage?: Outage;
  alert?: DueAlert;
}

/** One verdict, and all that it is judged against. */
interface Step extends Circumstances {
  old: CaseState | undefined;
  verdict: Verdict<string>;
  /** The verdict before this one had stopped standing. */
  afterGap: boolean;
}

const RECENT = 30;
const HARD_AFTER = 3;

/** `unknown` leaves a streak as it is. So does maintenance, once the streak has been reported. */
function leavesStreak(status: Status, reported: boolean): boolean {
  return status === "unknown" || (status === "maintenance" && reported);
}

/** A streak that has not been reported is dated anew after a gap, so that two blips hours apart are no long outage. */
function lengthen(streak: Streak | undefined, reported: boolean, { verdict, afterGap }: Step): Streak {
  if (!streak) return { since: verdict.checkedAt, count: 1 };
  const since = afterGap && !reported ? verdict.checkedAt : streak.since;
  return { since, count: streak.count + 1 };
}

function advanceOutage(step: Step): Pick<CaseState, "down"> & Pick<Change, "outage"> {
  const { status, message, checkedAt } = step.verdict;
  const before = step.old?.down;
  const reported = before?.message !== undefined;
  if (leavesStreak(status, reported)) return { down: before };

  if (status !== "offline") {
    if (before?.message === undefined) return {};
    return { outage: { start: before.since, end: Math.max(checkedAt, before.since), message: before.message } };
  }
  const down = { ...before, ...lengthen(before, reported, step) };
  if (reported || down.count < step.rule.after) return { down };
  return { down: { ...down, message }, outage: { start: down.since, message } };
}

function statusBeforeFailures({ old, rule }: Step): Status {
  const statuses = samplesOf(old).map(statusOfSample);
  return statuses.findLast((status) => status !== "offline" && status !== rule.on) ?? "unknown";
}

/** One alert an outage and one a recovery; and one more if a case that was reported as degraded goes down. */
function advanceAlert(step: Step, isOutage: boolean): Pick<CaseState, "failing"> & Pick<Change, "alert"> {
  const { status } = step.verdict;
  const before = step.inherited ?? step.old?.failing;
  const alerted = before?.alerted;
  if (leavesStreak(status, alerted !== undefined)) return { failing: before };

  const fails = status === "offline" || status === step.rule.on;
  if (!fails) return before && alerted ? { alert: { kind: "recovered", from: alerted, since: before.since } } : {};

  const failing = { ...before, ...lengthen(before, alerted !== undefined, step) };
  const isFirst = !alerted && failing.count >= step.rule.after;
  const isWorse = alerted === "degraded" && isOutage;
  if (step.dependencyDown || !(isFirst || isWorse)) return { failing };
  return {
    failing: { ...failing, alerted: status },
    alert: { kind: "down", from: alerted ?? statusBeforeFailures(step), since: failing.since },
  };
}

function advanceRecent({ old, verdict, afterGap }: Step): CaseState["recent"] {
  const recent = [...(old?.recent ?? [])];
  if (afterGap) recent.push(null);
  recent.push([verdict.checkedAt, STATUSES.indexOf(verdict.status), verdict.ms ?? null]);
  return recent.slice(-RECENT);
}

function advanceHard({ old, verdict }: Step, recent: CaseState["recent"]): CaseState["hard"] {
  const { status, checkedAt } = verdict;
  if (old?.hard[0] === status) return old.hard;
  const repeats = recent.slice(-HARD_AFTER).filter((sample) => sample && statusOfSample(sample) === status);
  if (status === "online" || repeats.length === HARD_AFTER) return [status, checkedAt];
  return old?.hard ?? ["unknown", checkedAt];
}

function observationOf({ verdict, standsUntil }: CaseState): Observation {
  return { at: verdict.checkedAt, up: isUp(verdict.status), standsUntil };
}

export function advance(old: CaseState | undefined, verdict: Verdict<string>, circumstances: Circumstances): Change {
  const afterGap = old !== undefined && verdict.checkedAt > old.standsUntil;
  const step: Step = { ...circumstances, old, verdict, afterGap };
  const recent = advanceRecent(step);
  const { down, outage } = advanceOutage(step);
  const { failing, alert } = advanceAlert(step, down?.message !== undefined);
  const state: CaseState = {
    verdict,
    standsUntil: circumstances.standsUntil,
    since: old?.verdict.status === verdict.status ? old.since : verdict.checkedAt,
    recent,
    failing,
    down,
    hard: advanceHard(step, recent),
    wasUp: isUp(verdict.status) ?? old?.wasUp ?? true,
  };
  return { state, tallies: tallyBetween(old && observationOf(old), observationOf(state)), outage, alert };
}
