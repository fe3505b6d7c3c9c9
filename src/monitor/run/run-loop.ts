import { messageOf } from "../../base/errors.js";
import { MINUTE, SECOND } from "../../base/time.js";
import type { Config } from "../config/config.js";
import { validityOf } from "../config/config.js";
import type { Case, Tree } from "../model/case.js";
import { dependenciesOf, periodOf } from "../model/case.js";
import type { CaseRun } from "../model/run.js";
import type { MonitorState } from "../publish/monitor-state.js";
import type { Recorder } from "../recorder.js";
import type { Executor } from "./executor.js";
import { Runner, type RunOptions } from "./runner.js";
import { Scheduler } from "./scheduler.js";

export interface RunLoopOptions extends RunOptions {
  /** Milliseconds. Default: see `validityOf`. */
  validFor?: number;
  /** Runs have been recorded. `changed` are those with a new status. */
  recorded(runs: CaseRun[], changed: CaseRun[]): void;
  log(text: string): void;
}

/** Results are gathered for this long, to share one transaction. */
const GATHER = 100;

/** Runs a config's cases on their schedules, and records what they find. */
export class RunLoop {
  readonly executor: Executor;
  readonly recorder: Recorder;
  knowledge: MonitorState;
  readonly #options: RunLoopOptions;
  readonly #scheduler = new Scheduler((item, dueAt) => this.#run(item, dueAt));
  readonly #rechecks = new Map<Case, Promise<unknown>>();
  #gathered: CaseRun[] = [];
  #timer?: ReturnType<typeof setTimeout>;
  #worstDelay = 0;

  constructor(executor: Executor, recorder: Recorder, config: Config, options: RunLoopOptions) {
    this.executor = executor;
    this.recorder = recorder;
    this.#options = options;
    this.knowledge = {
      config,
      tree: { nodes: new Map(), cases: [] },
      history: recorder.history,
      validFor: validityOf(config, options.validFor),
    };
  }

  /** The most that a run has started late, in milliseconds. */
  get worstDelay(): number {
    return this.#worstDelay;
  }

  /** Makes these the cases. Unchanged ones keep their timers, and every one keeps its state. */
  use(config: Config, tree: Tree): void {
    if (this.executor.stopped || tree === this.knowledge.tree) return;
    this.#record();
    if (config !== this.knowledge.config) this.recorder.configure(config);
    this.knowledge = { ...this.knowledge, config, tree, validFor: validityOf(config, this.#options.validFor) };
    const keys = new Set(tree.cases.map(({ key }) => key));
    for (const key of this.executor.latest.keys()) if (!keys.has(key)) this.executor.latest.delete(key);
    this.#scheduler.update(tree.cases);
  }

  stop(): void {
    this.#scheduler.stop();
    this.executor.stop();
    this.#record();
  }

  async #run(item: Case, dueAt: number): Promise<void> {
    const runner = new Runner(this.executor, [item], this.knowledge.tree.nodes, { ...this.#options, fresh: true });
    // A repair may take minutes, and an alert must not wait for it.
    let taken: Promise<void> = Promise.resolve();
    let first: CaseRun | undefined;
    runner.on("test", () => {
      first = runner.runs[0] as CaseRun;
      this.#worstDelay = Math.max(this.#worstDelay, first.start - dueAt);
      taken = this.#take(first);
    });
    runner.on("repair", (name) => {
      const { status, error } = runner.report("status", name);
      this.#options.log(`${name}: repair ${status}${error && `: ${error}`}`);
    });
    await runner.start();
    // The case counts as running until its result is in line, which keeps its results in order.
    await taken;
    // The check after a repair is no second failure in a row.
    const [last] = runner.runs;
    if (last && last.verdict.status !== first?.verdict.status) await this.#take(last);
  }

  async #take(run: CaseRun): Promise<void> {
    if (run.verdict.status !== "online") await this.#recheckDependencies(run);
    if (this.executor.stopped) return;
    this.#gathered.push(run);
    this.#timer ??= setTimeout(() => this.#record(), GATHER);
  }

  /** What a case depends on may have failed a moment ago, and not have had its turn yet. */
  async #recheckDependencies({ case: item, start }: CaseRun): Promise<void> {
    if (this.recorder.history.state(item.key)?.failing?.alerted) return;
    const stale = dependenciesOf(item, this.knowledge.tree.cases).filter(
      ({ key }) => (this.executor.latest.get(key)?.start ?? 0) < start,
    );
    for (const other of stale) {
      if (!this.#rechecks.has(other))
        this.#rechecks.set(
          other,
          this.executor.test(other).finally(() => this.#rechecks.delete(other)),
        );
    }
    await Promise.all(stale.map((other) => this.#rechecks.get(other)));
  }

  #record(): void {
    clearTimeout(this.#timer);
    const runs = this.#gathered;
    [this.#gathered, this.#timer] = [[], undefined];
    if (!runs.length) return;
    const { tree, validFor } = this.knowledge;
    // A result stands until its successor is well overdue. After that, the time is a gap.
    const standsFor = (item: Case): number => {
      const period = periodOf(item, Date.now());
      return period ? period + Math.min(2 * period, 15 * MINUTE) + item.timeout + SECOND : validFor;
    };
    try {
      this.#options.recorded(
        runs,
        this.recorder.record({ runs, cases: tree.cases, latest: this.executor.latest, standsFor }),
      );
    } catch (error) {
      this.#options.log(`Cannot write to the database: ${messageOf(error)}`);
    }
  }
}
