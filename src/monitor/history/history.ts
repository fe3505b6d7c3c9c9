import { DAY, HOUR } from "../../base/time.js";
import type { DayTally } from "../../status/uptime.js";
import type { Verdict } from "../../status/verdict.js";
import type { Change } from "./advance.js";
import type { CaseState, Outage } from "./case-state.js";
import { samplesOf } from "./case-state.js";
import type { Database } from "./database.js";

const KEEP_RESULTS = 30 * DAY;

interface StoredCase {
  id: number;
  /** Its state. As text it takes a fraction of the memory. */
  json: string;
}

export interface KeyedOutage extends Outage {
  key: string;
}

/** The one owner of the cases' states, results, daily figures and outages. States are held in memory too. */
export class History {
  readonly #database: Database;
  readonly #cases = new Map<string, StoredCase>();
  /** The key that each name was last written under. */
  readonly #keys = new Map<string, string>();

  constructor(database: Database) {
    this.#database = database;
    this.reload();
    // A case prunes its own results as it runs, which one that has left the config never does.
    database.transaction(() => {
      for (const { id } of this.#cases.values()) this.#prune(id, Date.now());
    });
  }

  /** Makes the states in memory those on disk, as after a transaction that failed. */
  reload(): void {
    this.#cases.clear();
    const sql = "SELECT id, key, name, state FROM cases ORDER BY state ->> '$.verdict.checkedAt'";
    for (const [id, key, name, json] of this.#database.rows<[number, string, string, string]>(sql)) {
      this.#keys.set(name, key);
      this.#cases.set(key, { id, json });
    }
  }

  state(key: string): CaseState | undefined {
    const json = this.#cases.get(key)?.json;
    return json === undefined ? undefined : JSON.parse(json);
  }

  /** The key that a name was last written under. */
  keyOf(name: string): string | undefined {
    return this.#keys.get(name);
  }

  /** Ends the outage of a case that will not run again, and returns the failures that it was in. Needs a transaction. */
  retire(key: string): CaseState["failing"] {
    const stored = this.#cases.get(key);
    const state = this.state(key);
    if (!stored || !state?.failing) return undefined;
    stored.json = JSON.stringify({ ...state, failing: undefined, down: undefined });
    this.#database.run("UPDATE cases SET state = ? WHERE id = ?", stored.json, stored.id);
    const sql = "UPDATE outages SET end = ? WHERE case_id = ? AND end IS NULL";
    this.#database.run(sql, state.verdict.checkedAt, stored.id);
    return state.failing;
  }

  /** Needs a transaction. */
  write(key: string, name: string, { state, tallies, outage }: Change): void {
    const id = this.#writeState(key, name, state);
    this.#writeResult(id, state.verdict);
    for (const tally of tallies) this.#addTally(id, tally);
    if (outage) this.#writeOutage(id, outage);

    const { checkedAt } = state.verdict;
    const [previousAt] = samplesOf(state).at(-2) ?? [checkedAt];
    const isNewHour = Math.floor(previousAt / HOUR) !== Math.floor(checkedAt / HOUR);
    if (isNewHour) this.#prune(id, checkedAt);
  }

  /** The daily figures of some cases, from a day on. */
  days(keys: string[], from: number): Map<string, DayTally[]> {
    // One row of JSON a case is many times faster to fetch than one row a day.
    const sql = `
      SELECT key, (SELECT json_group_array(json_array(day, up, down)) FROM days WHERE case_id = cases.id AND day >= ?)
      FROM cases WHERE key IN (SELECT value FROM json_each(?))`;
    const tallies = new Map<string, DayTally[]>();
    for (const [key, json] of this.#database.rows<[string, string]>(sql, from, JSON.stringify(keys))) {
      const days: [number, number, number][] = JSON.parse(json);
      tallies.set(
        key,
        days.map(([day, up, down]) => ({ day, up, down })),
      );
    }
    return tallies;
  }

  /** The newest outages of some cases that were not over by `since`. */
  outages(keys: string[], since: number, limit: number): KeyedOutage[] {
    const sql = `
      SELECT key, start, end, message FROM cases JOIN outages ON case_id = id
      WHERE key IN (SELECT value FROM json_each(?)) AND (end IS NULL OR end >= ?) ORDER BY start DESC LIMIT ?`;
    const rows = this.#database.rows<[string, number, number | null, string]>(sql, JSON.stringify(keys), since, limit);
    return rows.map(([key, start, end, message]) => ({ key, start, end: end ?? undefined, message }));
  }

  /** Returns the case's id. */
  #writeState(key: string, name: string, state: CaseState): number {
    const json = JSON.stringify(state);
    let id = this.#cases.get(key)?.id;
    if (id === undefined) id = this.#database.insert("INSERT INTO cases VALUES (NULL, ?, ?, ?)", key, name, json);
    else this.#database.run("UPDATE cases SET name = ?, state = ? WHERE id = ?", name, json, id);
    this.#cases.set(key, { id, json });
    this.#keys.set(name, key);
    return id;
  }

  #writeResult(id: number, { checkedAt, status, ms, message }: Verdict<string>): void {
    const cause = status === "online" ? null : message;
    this.#database.run(
      "INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?)",
      id,
      checkedAt,
      status,
      ms ?? null,
      cause,
    );
  }

  #addTally(id: number, { day, up, down }: DayTally): void {
    const sql = `
      INSERT INTO days VALUES (?, ?, ?, ?)
      ON CONFLICT DO UPDATE SET up = up + excluded.up, down = down + excluded.down`;
    this.#database.run(sql, id, day, up, down);
  }

  #writeOutage(id: number, { start, end, message }: Outage): void {
    this.#database.run("INSERT OR REPLACE INTO outages VALUES (?, ?, ?, ?)", id, start, end ?? null, message);
  }

  #prune(id: number, now: number): void {
    this.#database.run("DELETE FROM results WHERE case_id = ? AND at < ?", id, now - KEEP_RESULTS);
  }
}
