/** Sums results up by the hour, and deletes what is too old. */

import { countBy, groupBy } from "../../base/collections.js";
import { DAY, HOUR } from "../../base/time.js";
import type { Status } from "../../status/verdict.js";
import { isUp } from "../../status/verdict.js";
import type { Database } from "./database.js";
import type { StoredPart } from "./storage.js";

const KEEP_HOURS = 400 * DAY;
/** One save spends about this many milliseconds on tidying. */
const BUDGET = 20;
/** While there is much to do, as after an upgrade, tidying rests for this many times as long as it has worked. */
const REST = 4;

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
  #restUntil = 0;

  /** `keep` gives the milliseconds for which single results are kept. */
  constructor(keep: () => number) {
    this.#keep = keep;
  }

  get isDone(): boolean {
    return this.#due.length === 0;
  }

  /** Makes the next save tidy, even if it is time to rest. */
  hurry(): void {
    this.#restUntil = 0;
  }

  load(): void {
    this.#hour = undefined;
    this.#due = [];
  }

  save(database: Database): () => void {
    const started = performance.now();
    if (!this.isDone && started < this.#restUntil) return () => {};
    const now = Date.now();
    const startsOver = this.isDone && this.#hour !== hourOf(now);
    const due = startsOver ? database.rows<[number]>("SELECT id FROM cases").flat() : this.#due;
    let tidied = 0;
    for (const id of due) {
      this.#tidy(database, id, now);
      tidied++;
      if (performance.now() - started > BUDGET) break;
    }
    this.#restUntil = performance.now() + REST * (performance.now() - started);
    return () => {
      if (startsOver) this.#hour = hourOf(now);
      this.#due = due.slice(tidied);
    };
  }

  #tidy(database: Database, id: number, now: number): void {
    sumUpHours(database, id, now);
    database.run("DELETE FROM results WHERE case_id = ? AND at < ?", id, now - this.#keep());
    database.run("DELETE FROM hours WHERE case_id = ? AND hour < ?", id, hourOf(now - KEEP_HOURS));
  }
}
