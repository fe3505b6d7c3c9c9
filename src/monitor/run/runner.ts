import { EventEmitter } from "node:events";
import type { Case, TreeEntry } from "../model/case.js";
import type { CaseRun, FixRun } from "../model/run.js";
import { REPORT_STATUS, type ReportStatus } from "../model/statuses.js";
import { type ReportFormat, type ReportOf, type ReportOptions, report } from "../reports/index.js";
import type { Executor } from "./executor.js";

export interface RunOptions {
  /** Analyse failed cases that have a fix. */
  analyze: boolean;
  /** Repair those that also say `autofix`. */
  autofix: boolean;
  /** Ignore results that are still in the cache. */
  fresh?: boolean;
}

export interface RunnerEvents {
  test: [name: string];
  analyze: [fixName: string];
  repair: [fixName: string];
  /** Progress. It starts over when the repairs begin. */
  step: [done: number, total: number];
}

export type Counts = Record<"total" | "done" | ReportStatus, number>;

/** A run of some cases, as the library hands it out. */
export interface RunHandle {
  /** Tests and analyses every case, and then makes the repairs. It never rejects for what a case does. */
  start(): Promise<void>;
  readonly num: Counts;
  on<K extends keyof RunnerEvents>(event: K, listener: (...args: RunnerEvents[K]) => void): this;
  once<K extends keyof RunnerEvents>(event: K, listener: (...args: RunnerEvents[K]) => void): this;
  off<K extends keyof RunnerEvents>(event: K, listener: (...args: RunnerEvents[K]) => void): this;
  /** `name` is a parent, a case or a fix. Default: everything that has finished. */
  report<F extends ReportFormat>(format: F, name?: string, options?: ReportOptions): ReportOf<F>;
  /** Short for `report`, where the format defaults to `list`. */
  result<F extends ReportFormat = "list">(format?: F, name?: string, options?: ReportOptions): ReportOf<F>;
  /** Short for `report("console", …)`. */
  console(name?: string, options?: ReportOptions): string;
}

/** Runs cases. The command line, the scheduler, the API and the library all go through it. */
export class Runner extends EventEmitter implements RunHandle {
  readonly #executor: Executor;
  readonly #cases: Case[];
  readonly #nodes: Map<string, TreeEntry>;
  readonly #options: RunOptions;
  readonly #runs = new Map<Case, CaseRun>();
  #running?: Promise<void>;

  constructor(executor: Executor, cases: Case[], nodes: Map<string, TreeEntry>, options: RunOptions) {
    super();
    this.#executor = executor;
    this.#cases = cases;
    this.#nodes = nodes;
    this.#options = options;
  }

  /** The finished runs, in the config's order. */
  get runs(): CaseRun[] {
    return this.#cases.flatMap((item) => this.#runs.get(item) ?? []);
  }

  get num(): Counts {
    const counts = { total: this.#cases.length, done: this.#runs.size, OK: 0, WARN: 0, ERROR: 0, NODATA: 0 };
    for (const { verdict } of this.#runs.values()) counts[REPORT_STATUS[verdict.status]]++;
    return counts;
  }

  start(): Promise<void> {
    this.#running ??= this.#run().finally(() => {
      this.#running = undefined;
    });
    return this.#running;
  }

  report<F extends ReportFormat>(format: F, name = "", options: ReportOptions = {}): ReportOf<F> {
    return report(format, { runs: this.runs, nodes: this.#nodes }, name, options);
  }

  result<F extends ReportFormat = "list">(
    format: F = "list" as F,
    name?: string,
    options?: ReportOptions,
  ): ReportOf<F> {
    return this.report(format, name, options);
  }

  console(name?: string, options?: ReportOptions): string {
    return this.report("console", name, options);
  }

  async #run(): Promise<void> {
    this.#runs.clear();
    const analysed = await this.#each(this.#cases, (item) => this.#examine(item));
    const repairs = analysed
      .filter((job) => job !== undefined)
      .filter(([run, fix]) => fix.repairable && run.case.autofix && this.#options.autofix);
    await this.#each(repairs, async ([run, analysis]) => {
      if (run.case.repair) this.#runs.set(run.case, await this.#executor.repair(run, run.case.repair, analysis));
      this.emit("repair", analysis.name);
    });
  }

  #each<T, R>(items: T[], work: (item: T) => Promise<R>): Promise<R[]> {
    let done = 0;
    return Promise.all(items.map((item) => work(item).finally(() => this.emit("step", ++done, items.length))));
  }

  async #examine(item: Case): Promise<[CaseRun, FixRun] | undefined> {
    const cached = this.#options.fresh ? undefined : this.#executor.cached(item);
    const run = cached ?? (await this.#executor.test(item));
    this.#runs.set(item, run);
    this.emit("test", item.name);
    const failed = run.verdict.status === "offline" || run.verdict.status === "degraded";
    if (cached || !failed || !item.repair || !this.#options.analyze) return undefined;
    const analysis = await this.#executor.analyze(run, item.repair);
    run.fixes.push(analysis);
    this.emit("analyze", analysis.name);
    return [run, analysis];
  }
}
