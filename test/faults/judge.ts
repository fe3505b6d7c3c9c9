/** Holds what a receiver was told against what really happened. */
import type { TrueOutage } from "./service.js";

export interface Told {
  kind: string;
  /** The real time of the check that caused it. */
  at: number;
}

/** Two failures make an alert. The rest allows for a recheck after a silence, and for runs in flight at a kill. */
export const LONG_ENOUGH = 6;
/** A verdict is dated when its check ends, which on a busy machine is some time after the answer. */
const SLACK = 2000;

export function isDuringOutage(time: number, outages: TrueOutage[]): boolean {
  return outages.some(({ start, end }) => time >= start - 1 && time <= end + SLACK);
}

/** An outage that follows another before the monitor has seen the service up is covered by the same alert. */
function wasAnnounced({ start, end }: TrueOutage, told: Told[]): boolean {
  const openAtStart = told.findLast(({ at }) => at < start)?.kind === "down";
  const during = told.filter(({ at }) => at >= start && at <= end + SLACK);
  const recoveredEarly = during.some(({ kind, at }) => kind === "recovered" && at < end);
  return during.some(({ kind }) => kind === "down") || (openAtStart && !recoveredEarly);
}

/** `told` is in the order of arrival, without repeats of an id. Returns a line for each fault. */
export function faultsIn(told: Told[], outages: TrueOutage[]): string[] {
  const faults: string[] = [];
  for (const [index, { kind, at }] of told.entries()) {
    if (kind !== (index % 2 ? "recovered" : "down")) faults.push(`${kind} out of turn at ${at}`);
    if (kind === "down" && !isDuringOutage(at, outages)) faults.push(`a false alarm at ${at}`);
  }
  for (const outage of outages) {
    if (outage.observed >= LONG_ENOUGH && !wasAnnounced(outage, told))
      faults.push(`silent about ${JSON.stringify(outage)}`);
  }
  if (told.at(-1)?.kind === "down") faults.push("no recovery at the end");
  return faults;
}
