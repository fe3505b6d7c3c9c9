/** Sums results up by the hour, and deletes what is too old. */

import { countBy, groupBy } from "../../base/collections.js";
import { DAY, HOUR } from "../../base/time.js";
import type { Status } from "../../status/verdict.js";
import { isUp } from "../../status/verdict.js";
import type { Database } from "./database.js";
import type { StoredPart } from "./storage.js";

const KEEP_HOURS = 400 * DAY;
/** So many cases are tidied in one transaction, which keeps each one short. */
const CASES_AT_ONCE = 50;

type Result = [at: number, status: Status, ms: number | null];

function hourOf(time: number): number {
  return Math.floor(time / HOUR);
}

/** How many answers took each time, to two digits. Unlike percentiles, such counts can be added up over any range. */
function histogramOf(results: Result[]): Record<string, number> {
  const times = results.flatMap(([, status, ms]) => (isUp(status) && ms !== null ? ms : []));
  return Object.fromEntries(countBy(times, (ms) => Number(ms.toPrecision(2))));
}

/** Adds the hours that are over and have no figures yet. */
function sumUpHours(database: Database, id: number, now: number): void {
  const sql = `
    SELECT at, status, ms FROM results WHERE case_id = ?1 AND at < ?2
    AND at >= (SELECT coalesce(max(hour) + 1, 0) * ${HOUR} FROM hours WHERE case_id = ?1 AND hour * ${HOUR} < ?2)`;
  const results = database.rows<Result>(sql, id, hourOf(now) * HOUR);
  for (const [hour, own] of groupBy(results, ([at]) => hourOf(at))) {
    const counts = countBy(own, ([, status]) => isUp(status));
    const figures = [counts.get(true) ?? 0, counts.get(false) ?? 0, JSON.stringify(histogramOf(own))];
    database.run("INSERT OR REPLACE INTO hours VALUES (?, ?, ?, ?, ?)", id, hour, ...figures);
  }
}

/** Tidies every case in the database once an hour, a few with each save. That includes cases that have left the config. */
export class Housekeeping implements StoredPart {
  readonly #keep: () => number;
  #hour?: number;
  /** The ids of the cases that have not been tidied in this hour. */
  #due: number[] = [];

  /** `keep` gives the milliseconds for which single results are kept. */
  constructor(keep: () => number) {
    this.#keep = keep;
  }

  get isDone(): boolean {
    return this.#due.length === 0;
  }

  load(): void {
    this.#hour = undefined;
    this.#due = [];
  }

  save(database: Database): () => void {
    const now = Date.now();
    const startsOver = this.isDone && this.#hour !== hourOf(now);
    const due = startsOver ? database.rows<[number]>("SELECT id FROM cases").flat() : this.#due;
    for (const id of due.slice(0, CASES_AT_ONCE)) this.#tidy(database, id, now);
    return () => {
      if (startsOver) this.#hour = hourOf(now);
      this.#due = due.slice(CASES_AT_ONCE);
    };
  }

  #tidy(database: Database, id: number, now: number): void {
    sumUpHours(database, id, now);
    database.run("DELETE FROM results WHERE case_id = ? AND at < ?", id, now - this.#keep());
    database.run("DELETE FROM hours WHERE case_id = ? AND hour < ?", id, hourOf(now - KEEP_HOURS));
  }
}
