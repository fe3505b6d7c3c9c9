/** The durable queue of alerts and of results for other stores. Each target gets its items in order, at least once. */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.js";
import { HOUR, MINUTE, SECOND } from "../../base/time.js";
import { withDeadline } from "../../system/deadline.js";
import type { Database } from "../history/database.js";
import { DELIVERY_TIMEOUT, DeliveryError, type Sink } from "../model/sink.js";

export interface Target {
  sink: Sink<never>;
  /** How many items go in one delivery. */
  batch: number;
  /** What to log of a delivery, if anything. */
  describe?(item: never): string;
}

/** Delivers to one target, until its queue is empty. */
interface Courier {
  done: Promise<void>;
  /** Ends its pause, and when that would have ended. */
  hurry: AbortController;
  wakeAt: number;
}

/** For each target. Beyond it, the oldest are dropped. */
const CAPACITY = 100_000;
const LONGEST_PAUSE = MINUTE;
const LONGEST_RETRY_AFTER = HOUR;

export class Outbox {
  readonly #database: Database;
  readonly #log: (text: string) => void;
  readonly #capacity: number;
  readonly #counts = new Map<string, number>();
  readonly #couriers = new Map<string, Courier>();
  readonly #abort = new AbortController();
  #targets = new Map<string, Target>();
  /** While finishing: the time by which a pause must be over to be worth making. */
  #lastTry = Number.POSITIVE_INFINITY;

  constructor(database: Database, log: (text: string) => void, capacity: number = CAPACITY) {
    this.#database = database;
    this.#log = log;
    this.#capacity = capacity;
    this.recount();
  }

  /** How many items wait, by target. */
  get pending(): ReadonlyMap<string, number> {
    return this.#counts;
  }

  recount(): void {
    this.#counts.clear();
    for (const [name, count] of this.#database.rows<[string, number]>(
      "SELECT target, count(*) FROM outbox GROUP BY target",
    ))
      this.#counts.set(name, count);
  }

  /** Also tries everything that waits, at once. Items for a target that is gone wait for it to come back. */
  setTargets(targets: Map<string, Target>): void {
    this.#targets = targets;
    for (const [name, count] of this.#counts)
      if (count && !targets.has(name)) this.#log(`${count} undelivered for ${name}, which is not in the config`);
    for (const { hurry } of this.#couriers.values()) hurry.abort();
    this.dispatch();
  }

  /** Call it inside the transaction that causes the item, and `dispatch` after that. */
  add(target: string, item: unknown): void {
    this.#database.run("INSERT INTO outbox (target, payload) VALUES (?, ?)", target, JSON.stringify(item));
    const count = (this.#counts.get(target) ?? 0) + 1;
    this.#counts.set(target, count);
    if (count === this.#capacity)
      this.#log(`The queue of ${target} is full, so its oldest items are dropped from now on`);
    if (count <= this.#capacity) return;
    const [[oldest = 0] = []] = this.#database.rows<[number]>("SELECT min(id) FROM outbox WHERE target = ?", target);
    this.#remove(target, oldest);
  }

  dispatch(): void {
    for (const [name, count] of this.#counts) {
      if (!count || !this.#targets.has(name) || this.#couriers.has(name) || this.#abort.signal.aborted) continue;
      const courier = { hurry: new AbortController(), done: Promise.resolve(), wakeAt: 0 };
      this.#couriers.set(name, courier);
      courier.done = this.#deliverAll(name, courier)
        .catch((error) => this.#log(`The queue of ${name} failed: ${messageOf(error)}`))
        .finally(() => this.#couriers.delete(name));
    }
  }

  /** Goes on delivering for at most `limit` milliseconds, and retrying for `retrying`. The rest waits for the next start. */
  async finish(limit: number, retrying: number): Promise<void> {
    this.#lastTry = Date.now() + retrying;
    const couriers = [...this.#couriers.values()];
    for (const { hurry, wakeAt } of couriers) if (wakeAt > this.#lastTry) hurry.abort("stop");
    const timer = setTimeout(() => this.#abort.abort(new Error("Stopped")), limit);
    await Promise.all(couriers.map(({ done }) => done));
    clearTimeout(timer);
    this.#abort.abort();
  }

  #remove(target: string, upTo: number): void {
    const removed = this.#database.run("DELETE FROM outbox WHERE target = ? AND id <= ?", target, upTo);
    this.#counts.set(target, (this.#counts.get(target) ?? 0) - removed);
  }

  async #deliverAll(name: string, courier: Courier): Promise<void> {
    for (let failures = 0; !this.#abort.signal.aborted; ) {
      const target = this.#targets.get(name);
      const rows = this.#database.rows<[number, string]>(
        "SELECT id, payload FROM outbox WHERE target = ? ORDER BY id LIMIT ?",
        name,
        target?.batch ?? 0,
      );
      if (!target || !rows.length) return;
      try {
        const items = rows.map(([, payload]) => JSON.parse(payload) as never);
        await withDeadline(2 * DELIVERY_TIMEOUT, this.#abort.signal, (signal) => target.sink.deliver(items, signal));
        if (failures) this.#log(`Delivery to ${name} works again`);
        if (target.describe) for (const item of items) this.#log(`Sent to ${name}: ${target.describe(item)}`);
      } catch (error) {
        const { permanent, retryAfter = 0 } = error instanceof DeliveryError ? error : { permanent: false };
        if (permanent) this.#log(`${name} refused ${rows.length} for good: ${messageOf(error)}`);
        else {
          if (!failures) this.#log(`Delivery to ${name} failed, and will be tried again: ${messageOf(error)}`);
          const pause = Math.max(
            Math.min(SECOND * 2 ** failures++, LONGEST_PAUSE),
            Math.min(retryAfter, LONGEST_RETRY_AFTER),
          );
          courier.wakeAt = Date.now() + pause;
          if (courier.wakeAt > this.#lastTry) return;
          courier.hurry = new AbortController();
          await sleep(pause, undefined, { signal: courier.hurry.signal }).catch(() => {});
          if (courier.hurry.signal.reason === "stop") return;
          continue;
        }
      }
      failures = 0;
      this.#remove(name, rows.at(-1)?.[0] ?? 0);
    }
  }
}
