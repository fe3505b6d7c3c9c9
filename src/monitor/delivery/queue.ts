import type { Database } from "../history/database.js";

export interface QueuedItem {
  id: number;
  item: unknown;
}

/** For each target. Beyond it, the oldest items are dropped. */
const CAPACITY = 100_000;

/** The stored items that wait for delivery, in order, by the name of their target. */
export class DeliveryQueue {
  readonly #database: Database;
  readonly #warn: (text: string) => void;
  readonly #capacity: number;
  #counts = new Map<string, number>();

  constructor(database: Database, warn: (text: string) => void, capacity: number = CAPACITY) {
    this.#database = database;
    this.#warn = warn;
    this.#capacity = capacity;
    this.reload();
  }

  /** How many items wait, by target. */
  get pending(): ReadonlyMap<string, number> {
    return this.#counts;
  }

  /** Makes the counts in memory those on disk, as after a transaction that failed. */
  reload(): void {
    this.#counts = new Map(
      this.#database.rows<[string, number]>("SELECT target, count(*) FROM outbox GROUP BY target"),
    );
  }

  /** Call it inside the transaction that causes the item. */
  add(target: string, item: unknown): void {
    this.#database.run("INSERT INTO outbox (target, payload) VALUES (?, ?)", target, JSON.stringify(item));
    const count = (this.#counts.get(target) ?? 0) + 1;
    this.#counts.set(target, count);
    if (count === this.#capacity) {
      this.#warn(`The queue of ${target} is full, so its oldest items are dropped from now on`);
    }
    if (count > this.#capacity) this.remove(target, this.oldest(target, 1));
  }

  oldest(target: string, limit: number): QueuedItem[] {
    const sql = "SELECT id, payload FROM outbox WHERE target = ? ORDER BY id LIMIT ?";
    const rows = this.#database.rows<[number, string]>(sql, target, limit);
    return rows.map(([id, payload]) => ({ id, item: JSON.parse(payload) }));
  }

  /** Removes what `oldest` gave. */
  remove(target: string, items: QueuedItem[]): void {
    const lastId = items.at(-1)?.id ?? 0;
    const removed = this.#database.run("DELETE FROM outbox WHERE target = ? AND id <= ?", target, lastId);
    this.#counts.set(target, (this.#counts.get(target) ?? 0) - removed);
  }
}
