import { DAY, HOUR } from "../../base/time.js";
import type { DayTally } from "../../status/uptime.js";
import type { Database } from "./database.js";
import type { CaseState, Change, Outage } from "./advance.js";

const KEEP_RESULTS = 30 * DAY;

/** The cases' states, results, daily figures and outages. States are also held in memory, as JSON, which is far smaller. */
export class History {
  readonly #database: Database;
  readonly #cases = new Map<string, { id: number; json: string }>();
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
    for (const [id, key, name, state] of this.#database.rows<[number, string, string, string]>(sql)) {
      this.#keys.set(name, key);
      this.#cases.set(key, { id, json: state });
    }
  }

  state(key: string): CaseState | undefined {
    const json = this.#cases.get(key)?.json;
    return json === undefined ? undefined : JSON.parse(json);
  }

  /** When a name has moved to another key: ends the old key's outage, and returns its failures. Call it inside a transaction. */
  handOver(name: string, key: string, isInUse: (key: string) => boolean): CaseState["failing"] {
    const oldKey = this.#keys.get(name) ?? key;
    const old = this.#cases.get(oldKey);
    const { failing, down: _, ...state } = (oldKey === key ? undefined : this.state(oldKey)) ?? ({} as CaseState);
    if (!old || !failing || isInUse(oldKey)) return undefined;
    old.json = JSON.stringify(state);
    this.#database.run("UPDATE cases SET state = ? WHERE id = ?", old.json, old.id);
    this.#database.run("UPDATE outages SET end = ? WHERE case_id = ? AND end IS NULL", state.verdict.checkedAt, old.id);
    return failing;
  }

  /** Call it inside a transaction. */
  write(key: string, name: string, { state, tallies, outage }: Change): void {
    const database = this.#database;
    const known = this.#cases.get(key);
    const json = JSON.stringify(state);
    if (known) database.run("UPDATE cases SET name = ?, state = ? WHERE id = ?", name, json, known.id);
    else database.run("INSERT INTO cases (key, name, state) VALUES (?, ?, ?)", key, name, json);
    const id = known?.id ?? (database.rows<[number]>("SELECT last_insert_rowid()")[0]?.[0] as number);
    this.#cases.set(key, { id, json });
    this.#keys.set(name, key);

    const { checkedAt, status, ms = null, message } = state.verdict;
    database.run(
      "INSERT OR REPLACE INTO results VALUES (?, ?, ?, ?, ?)",
      id,
      checkedAt,
      status,
      ms,
      status === "online" ? null : message,
    );
    for (const { day, up, down } of tallies) {
      database.run(
        "INSERT INTO days VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET up = up + excluded.up, down = down + excluded.down",
        id,
        day,
        up,
        down,
      );
    }
    if (outage)
      database.run(
        "INSERT OR REPLACE INTO outages VALUES (?, ?, ?, ?)",
        id,
        outage.start,
        outage.end ?? null,
        outage.message,
      );
    const previous = state.recent.findLast((sample) => sample && sample[0] !== checkedAt)?.[0] ?? checkedAt;
    if (Math.floor(previous / HOUR) !== Math.floor(checkedAt / HOUR)) this.#prune(id, checkedAt);
  }

  /** The daily figures of some cases, from a day on. */
  days(keys: string[], from: number): Map<string, DayTally[]> {
    // One row of JSON a case is many times faster to fetch than one row a day.
    const sql = `SELECT key, (SELECT json_group_array(json_array(day, up, down)) FROM days WHERE case_id = cases.id AND day >= ?)
      FROM cases WHERE key IN (SELECT value FROM json_each(?))`;
    const rows = this.#database.rows<[string, string]>(sql, from, JSON.stringify(keys));
    return new Map(
      rows.map(([key, days]) => [
        key,
        (JSON.parse(days) as [number, number, number][]).map(([day, up, down]) => ({ day, up, down })),
      ]),
    );
  }

  /** The newest outages of some cases that were not over by `since`. */
  outages(keys: string[], since: number, limit: number): (Outage & { key: string })[] {
    const sql = `SELECT key, start, end, message FROM cases JOIN outages ON case_id = id
      WHERE key IN (SELECT value FROM json_each(?)) AND (end IS NULL OR end >= ?) ORDER BY start DESC LIMIT ?`;
    const rows = this.#database.rows<[string, number, number | null, string]>(sql, JSON.stringify(keys), since, limit);
    return rows.map(([key, start, end, message]) => ({ key, start, end: end ?? undefined, message }));
  }

  #prune(id: number, now: number): void {
    this.#database.run("DELETE FROM results WHERE case_id = ? AND at < ?", id, now - KEEP_RESULTS);
  }
}
