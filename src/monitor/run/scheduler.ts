import { MINUTE, SECOND } from "../../base/time.js";
import type { Case } from "../model/case.js";
import { nextCronTime } from "../model/cron.js";

/** How often a schedule asks for the tree again, since dynamic groups change over time. */
export const GROUP_POLL = 5 * SECOND;

/** First runs start this far apart at most, which keeps a large config's load even from then on. */
const STAGGER = 5;
/** A cron timer looks at the wall clock this often, since that can be set while it waits. */
const CLOCK_CHECK = MINUTE;

interface Slot {
  case: Case;
  timer?: ReturnType<typeof setTimeout>;
  running: boolean;
}

/** What a case does and when. */
function fingerprint({ testName, data, timing, timezone, ssh, timeout }: Case): string {
  return JSON.stringify([testName, data, timing, timezone, ssh, timeout], (_key, value) =>
    typeof value === "bigint" ? String(value) : value,
  );
}

/** A case keeps its timer across a reload unless it has changed. One that runs only once runs again on each reload. */
function keepsTimer(before: Case, after: Case): boolean {
  if (before === after) return true;
  return after.timing !== "once" && fingerprint(before) === fingerprint(after);
}

/** Calls `run` for each case when it is due. A case that is still running misses its turn. */
export class Scheduler {
  readonly #slots = new Map<string, Slot>();
  readonly #run: (item: Case, dueAt: number) => Promise<void>;

  /** `run` must not reject. */
  constructor(run: (item: Case, dueAt: number) => Promise<void>) {
    this.#run = run;
  }

  /** Makes these the cases. New and changed ones with an interval run soon; cron ones wait for their time. */
  update(cases: Case[]): void {
    const keys = new Set(cases.map(({ key }) => key));
    for (const [key, slot] of this.#slots) {
      if (keys.has(key)) continue;
      clearTimeout(slot.timer);
      this.#slots.delete(key);
    }
    const starting: Slot[] = [];
    for (const item of cases) {
      const known = this.#slots.get(item.key);
      const slot = known ?? { case: item, running: false };
      if (!known || !keepsTimer(known.case, item)) starting.push(slot);
      slot.case = item;
      this.#slots.set(item.key, slot);
    }
    for (const [index, slot] of starting.entries()) this.#start(slot, index, starting.length);
  }

  stop(): void {
    this.update([]);
  }

  /** Starts the timer of one of `count` cases that start together. */
  #start(slot: Slot, index: number, count: number): void {
    const { timing } = slot.case;
    clearTimeout(slot.timer);
    if (timing === "never") return;
    if (timing !== "once" && "cron" in timing) {
      this.#waitForCron(slot, timing.cron, nextCronTime(timing.cron, slot.case.timezone, Date.now()));
      return;
    }
    const interval = timing === "once" ? undefined : timing.interval;
    const stagger = Math.min(STAGGER, (interval ?? MINUTE) / count);
    this.#waitForTurn(slot, performance.now() + index * stagger, interval);
  }

  /** `due` is on the clock of `performance.now`, which nobody can set. */
  #waitForTurn(slot: Slot, due: number, interval: number | undefined): void {
    const takeTurn = (): void => {
      const late = Math.max(0, performance.now() - due);
      if (interval) {
        // Turns that were missed while the machine slept are not made up for.
        const missed = Math.floor(late / interval);
        this.#waitForTurn(slot, due + (missed + 1) * interval, interval);
      }
      this.#fire(slot, late);
    };
    slot.timer = setTimeout(takeTurn, Math.max(0, due - performance.now()));
  }

  /** `due` is on the wall clock. */
  #waitForCron(slot: Slot, pattern: string, due: number | undefined): void {
    if (due === undefined) return;
    const lookAtClock = (): void => {
      const late = Date.now() - due;
      if (late < 0) {
        this.#waitForCron(slot, pattern, due);
        return;
      }
      this.#waitForCron(slot, pattern, nextCronTime(pattern, slot.case.timezone, Date.now()));
      this.#fire(slot, late);
    };
    slot.timer = setTimeout(lookAtClock, Math.min(CLOCK_CHECK, Math.max(0, due - Date.now())));
  }

  #fire(slot: Slot, late: number): void {
    if (slot.running) return;
    slot.running = true;
    void this.#run(slot.case, Date.now() - late).finally(() => {
      slot.running = false;
    });
  }
}
