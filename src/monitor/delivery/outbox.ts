import type { Target } from "./courier.js";
import { Courier } from "./courier.js";
import type { DeliveryQueue } from "./queue.js";

/** Gets each queued item to its target: in order, at least once, and with no target waiting for another. */
export class Outbox {
  readonly #queue: DeliveryQueue;
  readonly #log: (text: string) => void;
  readonly #couriers = new Map<string, Courier>();
  readonly #abort = new AbortController();
  #targets = new Map<string, Target>();

  constructor(queue: DeliveryQueue, log: (text: string) => void) {
    this.#queue = queue;
    this.#log = log;
  }

  /** Also tries everything that waits, at once. Items for a target that is gone wait for it to come back. */
  setTargets(targets: Map<string, Target>): void {
    this.#targets = targets;
    for (const [name, count] of this.#queue.pending) {
      if (count && !targets.has(name)) this.#log(`${count} undelivered for ${name}, which is not in the config`);
    }
    for (const courier of this.#couriers.values()) courier.hurry();
    this.dispatch();
  }

  /** Starts a courier for each target that has items waiting and no courier. */
  dispatch(): void {
    const { signal } = this.#abort;
    if (signal.aborted) return;
    for (const [name, count] of this.#queue.pending) {
      if (!count || !this.#targets.has(name) || this.#couriers.has(name)) continue;
      const target = (): Target | undefined => this.#targets.get(name);
      const courier = new Courier({ name, queue: this.#queue, target, log: this.#log, signal });
      this.#couriers.set(name, courier);
      void courier.done.then(() => this.#couriers.delete(name));
    }
  }

  /** Goes on delivering for at most `limit` milliseconds, and retrying for `retrying`. The rest waits for the next start. */
  async finish(limit: number, retrying: number): Promise<void> {
    const couriers = [...this.#couriers.values()];
    for (const courier of couriers) courier.giveUpAfter(Date.now() + retrying);
    const timer = setTimeout(() => this.#abort.abort(new Error("Stopped")), limit);
    await Promise.all(couriers.map(({ done }) => done));
    clearTimeout(timer);
    this.#abort.abort();
  }
}
