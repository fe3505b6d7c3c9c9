import { dirname, join, resolve } from "node:path";
import { messageOf } from "../base/errors.js";
import { SECOND } from "../base/time.js";
import { changeTime } from "../system/files.js";
import { type Listening, listen } from "../system/listen.js";
import { watchFiles } from "../system/watch-files.js";
import type { Config } from "./config/config.js";
import { intervalOf } from "./config/config.js";
import type { LoadOptions } from "./config/load.js";
import { loadConfig } from "./config/load.js";
import { EventStream } from "./http/events.js";
import { publicPage } from "./http/pages.js";
import { privatePort } from "./http/private-port.js";
import type { CaseRun } from "./model/run.js";
import { REPORT_STATUS } from "./model/statuses.js";
import { Pacer } from "./publish/pacer.js";
import { Publisher } from "./publish/publisher.js";
import { Recorder } from "./recorder.js";
import type { Executor } from "./run/executor.js";
import type { RunOptions } from "./run/runner.js";
import { RunLoop } from "./run/run-loop.js";

export interface DaemonOptions extends RunOptions, Pick<LoadOptions, "baseURL" | "name"> {
  input?: string;
  executor: Executor;
  data: string;
  validFor?: number;
  port?: number;
  host: string;
  apiPort: number;
  apiHost: string;
  builtSite: string;
  /** For what happens, and for what goes wrong. */
  log(text: string): void;
  warn(text: string): void;
}

/** How long a stop waits for deliveries. Container runtimes kill after ten seconds. */
const STOP_WITHIN = 8 * SECOND;
/** How often dynamic groups get the chance to change. */
const GROUP_TICK = 5 * SECOND;

/** `crowd-status monitor`: the schedule, the published files, the two ports and the reloading of the config. */
export class Daemon {
  readonly #options: DaemonOptions;
  readonly #watch: RunLoop;
  readonly #events = { public: new EventStream(), private: new EventStream() };
  readonly #publishing = new Pacer(
    () => this.#publish(),
    () => Math.min(intervalOf(this.config), this.#watch.knowledge.validFor / 3),
  );
  readonly #announcing = new Pacer(
    async () => this.#events.private.announce(),
    () => Math.max(5 * SECOND, intervalOf(this.config)),
  );
  readonly #servers: Listening[] = [];
  readonly #cleanUps: (() => void)[] = [];
  #publisher: Publisher;
  #files: Map<string, number>;
  /** The public cases that the first snapshot waits for. Undefined once it has been made. */
  #firstRound?: Set<string> = new Set();
  #publishError?: string;

  private constructor(options: DaemonOptions, config: Config, files: Map<string, number>, recorder: Recorder) {
    this.#options = options;
    this.#files = files;
    this.#watch = new RunLoop(options.executor, recorder, config, {
      ...options,
      log: options.warn,
      recorded: (runs, changed) => this.#recorded(runs, changed),
    });
    this.#publisher = new Publisher(this.#snapshotFile(config));
  }

  static async start(options: DaemonOptions): Promise<Daemon> {
    const files = new Map<string, number>();
    const config = await loadConfig(options.input, { ...options, files });
    const service = new Daemon(
      options,
      config,
      files,
      await Recorder.open(options.data, 2 * SECOND, config, options.warn),
    );
    try {
      await service.#begin();
    } catch (error) {
      await service.stop();
      throw error;
    }
    return service;
  }

  get config(): Config {
    return this.#watch.knowledge.config;
  }

  /** The addresses of the public port and of the API port. */
  get urls(): string[] {
    return this.#servers.map(({ url }) => url);
  }

  async stop(): Promise<void> {
    for (const cleanUp of this.#cleanUps) cleanUp();
    this.#watch.stop();
    await Promise.all([
      this.#publishing.stop(),
      this.#announcing.stop(),
      ...this.#servers.map((server) => server.close()),
    ]);
    if (!this.#firstRound) await this.#publish();
    await this.#watch.recorder.close(STOP_WITHIN, 0);
  }

  async #begin(): Promise<void> {
    const { port = this.config.port ?? 3000, host, apiPort, apiHost, builtSite, data } = this.#options;
    const servePublic = (request: Request): Promise<Response> => {
      const source = {
        builtSite,
        events: this.#events.public,
        config: this.config,
        snapshot: () => this.#publisher.snapshot,
      };
      const own = ["history.db", "lock"].map((name) => resolve(data, name));
      return publicPage(request, source, this.#publisher.extras, [...this.#files.keys(), ...own]);
    };
    this.#servers.push(await listen(servePublic, port, host));
    this.#servers.push(
      await listen(
        (request, { incoming }) =>
          privatePort(request, incoming, this.#watch, { builtSite, events: this.#events.private }),
        apiPort,
        apiHost,
      ),
    );

    // Only now is the monitor's own address known, which relative URLs fall back on.
    await this.#use(this.config.site && !this.config.baseURL ? await this.#load() : this.config);
    const groups = setInterval(() => this.#follow(this.config), GROUP_TICK);
    this.#cleanUps.push(
      () => clearInterval(groups),
      watchFiles(
        () => this.#files,
        () => this.#reload(),
      ),
    );
  }

  async #load(): Promise<Config> {
    const files = new Map<string, number>();
    try {
      const config = await loadConfig(this.#options.input, { ...this.#options, fallbackURL: this.urls[0], files });
      this.#files = files;
      return config;
    } catch (error) {
      // The files of the config that runs on stay watched, and stay hidden from the public port.
      for (const path of this.#files.keys()) this.#files.set(path, files.get(path) ?? (await changeTime(path)));
      this.#files = new Map([...this.#files, ...files]);
      throw error;
    }
  }

  async #reload(): Promise<void> {
    try {
      await this.#use(await this.#load());
      this.#options.log("Reloaded the config");
    } catch (error) {
      this.#options.warn(`The changed config is not used, and the last good one runs on.\n${messageOf(error)}`);
    }
  }

  async #use(config: Config): Promise<void> {
    for (const warning of config.warnings) this.#options.warn(warning);
    config.liveTree.keepGroupItemsOf(this.config.liveTree);
    await this.#follow(config);
  }

  /** Takes up a config's tree as it is now. */
  async #follow(config: Config): Promise<void> {
    const before = this.config;
    const tree = await config.liveTree.tree();
    if (tree === this.#watch.knowledge.tree || (config === before && config !== this.config)) return;
    this.#watch.use(config, tree);
    if (this.#snapshotFile(config) !== this.#publisher.file)
      this.#publisher = new Publisher(this.#snapshotFile(config));
    const startsNow = tree.cases.filter(
      ({ public: shown, timing }) => shown && (timing === "once" || (timing !== "never" && "interval" in timing)),
    );
    if (this.#firstRound)
      this.#firstRound = new Set(
        startsNow.map(({ key }) => key).filter((key) => !this.#options.executor.latest.has(key)),
      );
    this.#requestPublishing(true);
    this.#announcing.soon();
  }

  #snapshotFile({ site }: Config): string {
    return join(site ? dirname(site.listFile) : this.#options.data, "status.json");
  }

  #recorded(runs: CaseRun[], changed: CaseRun[]): void {
    for (const { case: item } of runs) this.#firstRound?.delete(item.key);
    for (const { case: item, verdict, log } of changed) {
      this.#options.log(
        [`${REPORT_STATUS[verdict.status]} ${item.name}: ${verdict.message}`, log].filter(Boolean).join("\n"),
      );
    }
    if (changed.length) this.#announcing.soon();
    // The timing of the public file must not give a private case away.
    this.#requestPublishing(changed.some((run) => run.case.public));
  }

  #requestPublishing(changed: boolean): void {
    if (this.#firstRound ? this.#firstRound.size > 0 : !changed) return;
    this.#firstRound = undefined;
    this.#publishing.soon();
  }

  /** A folder that cannot be written costs only the files: the public port serves them from memory. */
  async #publish(): Promise<void> {
    const error = await this.#publisher.publish(this.#watch.knowledge).then(() => undefined, messageOf);
    if (error && error !== this.#publishError) this.#options.warn(error);
    this.#publishError = error;
    this.#events.public.announce();
  }
}
