import { fileURLToPath } from "node:url";
import { SECOND } from "../base/time.js";
import type { Config } from "./config/config.js";
import { loadConfig } from "./config/load.js";
import { type Selection, select } from "./model/select.js";
import { DEFAULT_CONCURRENCY, Executor, type ExecutorOptions } from "./run/executor.js";
import { type RunHandle, Runner, type RunOptions } from "./run/runner.js";
import { Scheduler } from "./run/scheduler.js";

export interface MonitorOptions {
  /** Whatever `crowd-status check` takes, as a path or `file:` URL, or the config's own value. */
  config?: string | URL | object;
  /** 0 to 8. Default 0. */
  verbose?: number;
  /** Raises the verbosity for cases that fail. */
  extend?: boolean;
  /** Analyse failed cases that have a fix. Default true. */
  analyze?: boolean;
  /** Repair the cases that also say `autofix`. Default false. */
  autofix?: boolean;
  /** How many cases run at once. Default 100. */
  concurrency?: number;
  /** The site's public address, for relative URLs in its list. */
  baseURL?: string;
}

export interface SchedulerHandle {
  /** Resolves once the cases are scheduled, and rejects for a bad config. */
  readonly ready: Promise<void>;
  /** Also breaks off the runs under way. */
  stop(): void;
}

/** Runs a config's cases from a program. */
export class Monitor {
  readonly #options: ExecutorOptions & RunOptions;
  readonly #executor: Executor;
  readonly #load: () => Promise<Config>;
  #config?: Promise<Config>;

  constructor(options: MonitorOptions = {}) {
    const {
      config,
      baseURL,
      verbose = 0,
      extend = false,
      analyze = true,
      autofix = false,
      concurrency = DEFAULT_CONCURRENCY,
    } = options;
    if (!(concurrency >= 1)) throw new RangeError("concurrency must be at least 1");
    if ("store" in options && Object.keys(options.store ?? {}).length) {
      throw new RangeError('The library keeps no history. Put "stores" in the config, and run `crowd-status monitor`');
    }
    const input =
      config instanceof URL || (typeof config === "string" && config.startsWith("file:"))
        ? fileURLToPath(config)
        : config;
    this.#options = { verbose, extend, analyze, autofix, concurrency };
    this.#executor = new Executor(this.#options);
    this.#load = () => loadConfig(input, { baseURL: baseURL?.replace(/\/?$/, "/") });
  }

  /** Prepares a run. Rejects with a `ConfigError` for a bad config. */
  async create(selection: Selection = {}): Promise<RunHandle> {
    const { cases, nodes } = await (await this.#loaded()).liveTree.tree();
    return new Runner(this.#executor, select(cases, selection), nodes, this.#options);
  }

  /** Runs each case on its interval or cron pattern until stopped. `onRun` is given every finished run of one case. */
  scheduler(onRun?: (runner: RunHandle) => void): SchedulerHandle {
    const executor = new Executor(this.#options, this.#executor.latest);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const ready = this.#loaded().then(async ({ liveTree }) => {
      const { nodes } = await liveTree.tree();
      const scheduler = new Scheduler(async (item) => {
        const runner = new Runner(executor, [item], nodes, { ...this.#options, fresh: true });
        await runner.start();
        if (!executor.stopped) queueMicrotask(() => onRun?.(runner));
      });
      // Dynamic groups change over time.
      const follow = async (): Promise<void> => {
        const { cases } = await liveTree.tree();
        if (executor.stopped) return;
        scheduler.update(cases);
        timer = setTimeout(follow, 5 * SECOND);
      };
      executor.onStop(() => scheduler.stop());
      await follow();
    });
    return {
      ready,
      stop() {
        clearTimeout(timer);
        executor.stop();
      },
    };
  }

  /** Prints a console report. */
  console(text: string): void {
    console.log(text);
  }

  #loaded(): Promise<Config> {
    this.#config ??= this.#load();
    return this.#config;
  }
}
