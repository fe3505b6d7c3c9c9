/** What the monitor remembers of a case. It is stored as JSON, so a change here must still read the old form. */

import { isoSeconds } from "../../base/time.js";
import type { Status, Verdict } from "../../status/verdict.js";
import { STATUSES } from "../../status/verdict.js";
import type { ModuleState } from "../model/versions.js";

/** Epoch milliseconds, an index into `STATUSES`, and the response time. */
export type Sample = [at: number, status: number, ms: number | null];

export interface Outage {
  start: number;
  end?: number;
  message: string;
}

/** Failures in a row. */
export interface Streak {
  since: number;
  count: number;
}

export interface CaseState {
  verdict: Verdict<string>;
  /** After this, with no newer verdict, the case is not being watched. */
  standsUntil: number;
  /** When it took its status. */
  since: number;
  /** The last few verdicts, oldest first. Null marks a gap. */
  recent: (Sample | null)[];
  /** The last status that was OK, or that came three times in a row, and since when. Appmonitor calls it hard. */
  hard: [status: Status, since: number];
  /** Whether it was up when that was last known. */
  wasUp: boolean;
  /** The failures that its alert rule counts, and the status that it has alerted. */
  failing?: Streak & { alerted?: Status };
  /** Its `offline` verdicts. Once there are enough, they are an outage with this message. */
  down?: Streak & { message?: string };
  blocksBrowsers?: boolean;
  certificateExpires?: string;
  modules?: ModuleState[];
}

export function statusOfSample([, index]: Sample): Status {
  return STATUSES[index] ?? "unknown";
}

/** A case's recent samples, without the gaps. */
export function samplesOf(state: CaseState | undefined): Sample[] {
  return state?.recent.filter((sample) => sample !== null) ?? [];
}

/** A case's verdict, unless it is too old to stand for the present. */
export function currentVerdict(state: CaseState | undefined, now: number): Omit<Verdict<string>, "checkedAt"> {
  if (state && now <= state.standsUntil) return state.verdict;
  return {
    status: "unknown",
    reason: "unchecked",
    evidence: "none",
    message: state ? `Not checked since ${isoSeconds(state.verdict.checkedAt)}` : "Not checked yet",
  };
}
