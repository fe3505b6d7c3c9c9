import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../base/errors.js";
import { HOUR, MINUTE, SECOND } from "../../base/time.js";
import { withDeadline } from "../../system/deadline.js";
import type { Sink } from "../model/sink.js";
import { DELIVERY_TIMEOUT, DeliveryError } from "../model/sink.js";
import type { DeliveryQueue, QueuedItem } from "./queue.js";

/** An alerter or a store, as the outbox sees it. */
export interface Target {
  sink: Sink<never>;
  /** How many items go in one delivery. */
  batch: number;
  /** What to log of a delivered item, if anything. */
  describe?(item: never): string;
}

export interface CourierSetup {
  name: string;
  queue: DeliveryQueue;
  /** The target of that name in the current config, if it still has one. */
  target(): Target | undefined;
  log(text: string): void;
  signal: AbortSignal;
}

const LONGEST_PAUSE = MINUTE;
const LONGEST_RETRY_AFTER = HOUR;

/** Makes one delivery, within a deadline that leaves a sink the time to report its own. */
export function deliver<T>(sink: Sink<T>, items: T[], signal?: AbortSignal): Promise<void> {
  return withDeadline(2 * DELIVERY_TIMEOUT, signal, (signal) => sink.deliver(items, signal));
}

/** Delivers one target's items in order, and tries again after each failure, until its queue is empty. */
export class Courier {
  readonly done: Promise<void>;
  readonly #setup: CourierSetup;
  #failures = 0;
  #pause?: { endsAt: number; abort: AbortController };
  /** No retry is made that would be due after this. */
  #lastTry = Number.POSITIVE_INFINITY;

  constructor(setup: CourierSetup) {
    this.#setup = setup;
    this.done = this.#deliverAll().catch((error) =>
      setup.log(`The queue of ${setup.name} failed: ${messageOf(error)}`),
    );
  }

  /** Ends a pause, and tries at once. */
  hurry(): void {
    this.#pause?.abort.abort();
  }

  giveUpAfter(time: number): void {
    this.#lastTry = time;
    if (this.#pause && this.#pause.endsAt > time) this.#pause.abort.abort();
  }

  async #deliverAll(): Promise<void> {
    const { name, queue, signal } = this.#setup;
    while (!signal.aborted) {
      const target = this.#setup.target();
      const batch = target ? queue.oldest(name, target.batch) : [];
      if (!target || !batch.length) return;

      const pause = await this.#offer(target, batch);
      if (pause === undefined) {
        this.#failures = 0;
        queue.remove(name, batch);
        continue;
      }
      const endsAt = Date.now() + pause;
      if (endsAt <= this.#lastTry) await this.#pauseUntil(endsAt);
      if (endsAt > this.#lastTry) return;
    }
  }

  /** Returns how long to pause before the next try, or undefined when the batch needs no other. */
  async #offer(target: Target, batch: QueuedItem[]): Promise<number | undefined> {
    const { name, log, signal } = this.#setup;
    const items = batch.map(({ item }) => item as never);
    try {
      await deliver(target.sink, items, signal);
    } catch (error) {
      return this.#pauseAfter(error, items.length);
    }
    if (this.#failures) log(`Delivery to ${name} works again`);
    if (target.describe) {
      for (const item of items) log(`Sent to ${name}: ${target.describe(item)}`);
    }
    return undefined;
  }

  #pauseAfter(error: unknown, count: number): number | undefined {
    const { name, log } = this.#setup;
    const refusal = error instanceof DeliveryError ? error : undefined;
    if (refusal?.permanent) {
      log(`${name} refused ${count} for good: ${refusal.message}`);
      return undefined;
    }
    if (!this.#failures) log(`Delivery to ${name} failed, and will be tried again: ${messageOf(error)}`);
    const backOff = Math.min(SECOND * 2 ** this.#failures, LONGEST_PAUSE);
    this.#failures++;
    return Math.max(backOff, Math.min(refusal?.retryAfter ?? 0, LONGEST_RETRY_AFTER));
  }

  async #pauseUntil(endsAt: number): Promise<void> {
    const abort = new AbortController();
    this.#pause = { endsAt, abort };
    await sleep(endsAt - Date.now(), undefined, { signal: abort.signal }).catch(() => {});
    this.#pause = undefined;
  }
}
