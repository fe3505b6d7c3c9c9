import { MINUTE } from "../../base/time.js";
import type { Case } from "../model/case.js";
import { nextCronTime } from "../model/cron.js";

/** First runs start this far apart at most, which keeps a large config's load even from then on. */
const STAGGER = 5;
/** A cron timer looks at the wall clock this often, since that can be set while it waits. */
const CLOCK_CHECK = MINUTE;

interface Slot {
  case: Case;
  timer?: ReturnType<typeof setTimeout>;
  running: boolean;
}

/** What a case does and when. A case with the same fingerprint keeps its timer across a reload. */
function fingerprint({ testName, data, timing, timezone, ssh, timeout }: Case): string {
  return JSON.stringify([testName, data, timing, timezone, ssh, timeout], (_key, value) =>
    typeof value === "bigint" ? String(value) : value,
  );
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
      const unchanged =
        known && (known.case === item || (item.timing !== "once" && fingerprint(known.case) === fingerprint(item)));
      const slot = Object.assign(known ?? { running: false }, { case: item });
      this.#slots.set(item.key, slot);
      if (!unchanged) starting.push(slot);
    }
    for (const [index, slot] of starting.entries()) this.#start(slot, index, starting.length);
  }

  stop(): void {
    this.update([]);
  }

  #start(slot: Slot, index: number, count: number): void {
    const { timing } = slot.case;
    clearTimeout(slot.timer);
    if (timing === "never") return;
    const after = (period: number): number => performance.now() + index * Math.min(STAGGER, period / count);
    if (timing === "once") this.#atInterval(slot, after(MINUTE), undefined);
    else if ("cron" in timing) this.#atCronTime(slot, timing.cron);
    else this.#atInterval(slot, after(timing.interval), timing.interval);
  }

  #atInterval(slot: Slot, due: number, interval: number | undefined): void {
    slot.timer = setTimeout(
      () => {
        const late = Math.max(0, performance.now() - due);
        // Turns that were missed while the machine slept are not made up for.
        if (interval) this.#atInterval(slot, due + interval * (1 + Math.floor(late / interval)), interval);
        this.#fire(slot, late);
      },
      Math.max(0, due - performance.now()),
    );
  }

  #atCronTime(
    slot: Slot,
    pattern: string,
    due: number | undefined = nextCronTime(pattern, slot.case.timezone, Date.now()),
  ): void {
    if (due === undefined) return;
    slot.timer = setTimeout(
      () => {
        const late = Date.now() - due;
        this.#atCronTime(slot, pattern, late < 0 ? due : undefined);
        if (late >= 0) this.#fire(slot, late);
      },
      Math.min(CLOCK_CHECK, Math.max(0, due - Date.now())),
    );
  }

  #fire(slot: Slot, late: number): void {
    if (slot.running) return;
    slot.running = true;
    void this.#run(slot.case, Date.now() - late).finally(() => {
      slot.running = false;
    });
  }
}
