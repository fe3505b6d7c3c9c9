/** Uptime, weighted by time. Time that nobody observed counts neither way. Days are UTC days. */
import { DAY } from "../base/time.js";

export const HISTORY_DAYS = 90;

/** Milliseconds up and down within one day. */
export interface DayTally {
  day: number;
  up: number;
  down: number;
}

export interface Observation {
  at: number;
  /** Undefined for `unknown` and maintenance. */
  up: boolean | undefined;
  /** If the next observation comes later than this, the time between them is a gap. */
  standsUntil: number;
}

export function dayOf(time: number): number {
  return Math.floor(time / DAY);
}

/** The time from one observation to the next counts as the first one saw it. A clock that stepped back adds nothing. */
export function tallyBetween(previous: Observation | undefined, next: Observation): DayTally[] {
  const unbroken = previous && next.at <= previous.standsUntil;
  const tallies: DayTally[] = [];
  const add = (day: number, ms: number, up: boolean): number =>
    tallies.push({ day, up: up ? ms : 0, down: up ? 0 : ms });
  if (unbroken && previous.up !== undefined) {
    for (let from = previous.at; from < next.at; from = (dayOf(from) + 1) * DAY) {
      add(dayOf(from), Math.min(next.at, (dayOf(from) + 1) * DAY) - from, previous.up);
    }
  }
  // An observation counts for an instant of its own, so that a day with one check is not a day without data.
  if (next.up !== undefined && !(unbroken && previous.up === next.up && tallies.length))
    add(dayOf(next.at), 1, next.up);
  return tallies;
}

/** Rounded down, so that any downtime shows. Null without data. */
export function uptimePercent(up: number, down: number): number | null {
  return up + down > 0 ? Math.floor((up / (up + down)) * 10_000 + (down ? 0 : 0.5)) / 100 : null;
}
