import type { HttpResult } from "./checks/web/http.js";
import type { Config } from "./config/config.js";
import type { Target } from "./delivery/courier.js";
import { alertOf, storeEntryOf } from "./delivery/messages.js";
import { Outbox } from "./delivery/outbox.js";
import { DeliveryQueue } from "./delivery/queue.js";
import { advance } from "./history/advance.js";
import type { CaseState } from "./history/case-state.js";
import { Database } from "./history/database.js";
import { History } from "./history/history.js";
import type { Alert } from "./model/alert.js";
import type { Case, Tree } from "./model/case.js";
import type { CaseRun, RunToRecord } from "./model/run.js";
import { wordingOf } from "./model/wording.js";

const STORE_BATCH = 1000;

/** What the published files need of a result. A run that saw nothing keeps what was known. */
function factsOf({ result, modules, verdict }: CaseRun, old: CaseState | undefined): Partial<CaseState> {
  const { blocksBrowsers, certificateExpires = old?.certificateExpires } = (result ?? {}) as Partial<HttpResult>;
  const sawModules = Boolean(modules?.length) || verdict.status === "online";
  return {
    modules: sawModules ? modules : old?.modules,
    blocksBrowsers: blocksBrowsers === true ? true : undefined,
    certificateExpires: Date.parse(certificateExpires ?? "") ? certificateExpires : undefined,
  };
}

function targetsOf({ alerters, stores }: Config): Map<string, Target> {
  const targets = new Map<string, Target>();
  for (const [name, sink] of alerters) {
    targets.set(`alerter ${name}`, { sink, batch: 1, describe: (alert: Alert) => wordingOf(alert).subject });
  }
  for (const [name, sink] of stores) targets.set(`store ${name}`, { sink, batch: STORE_BATCH });
  return targets;
}

/** Takes runs into the history, and their alerts into the queue, in one transaction: a kill leaves both or neither. */
export class Recorder {
  readonly history: History;
  readonly #database: Database;
  readonly #queue: DeliveryQueue;
  readonly #outbox: Outbox;
  #config: Config;

  private constructor(database: Database, config: Config, log: (text: string) => void) {
    const maskedLog = (text: string): void => log(this.#config.secrets.hide(text));
    this.#database = database;
    this.#config = config;
    this.history = new History(database);
    this.#queue = new DeliveryQueue(database, maskedLog);
    this.#outbox = new Outbox(this.#queue, maskedLog);
    this.#outbox.setTargets(targetsOf(config));
  }

  /** Waits up to `patience` milliseconds for another process to finish with the data folder. */
  static async open(folder: string, patience: number, config: Config, log: (text: string) => void): Promise<Recorder> {
    return new Recorder(await Database.open(folder, patience), config, log);
  }

  /** How many items wait for delivery, by target. */
  get undelivered(): ReadonlyMap<string, number> {
    return this.#queue.pending;
  }

  configure(config: Config): void {
    if (config === this.#config) return;
    this.#config = config;
    this.#outbox.setTargets(targetsOf(config));
  }

  /** Returns the runs whose status is new. */
  record(runs: RunToRecord[], tree: Tree): CaseRun[] {
    const changed: CaseRun[] = [];
    try {
      this.#database.transaction(() => {
        for (const next of runs) {
          const old = this.history.state(next.run.case.key);
          this.#recordOne(next, old, tree);
          if (old?.verdict.status !== next.run.verdict.status) changed.push(next.run);
        }
      });
    } catch (error) {
      this.history.reload();
      this.#queue.reload();
      throw error;
    } finally {
      this.#outbox.dispatch();
    }
    return changed;
  }

  /** Goes on delivering for at most `limit` milliseconds, and retrying for `retrying`. */
  async close(limit: number, retrying: number): Promise<void> {
    await this.#outbox.finish(limit, retrying);
    this.#database.close();
  }

  #recordOne({ run, dependencyDown, standsFor }: RunToRecord, old: CaseState | undefined, tree: Tree): void {
    const { case: item, verdict } = run;
    const { name: monitor, defaultAlerters, stores } = this.#config;
    const change = advance(old, verdict, {
      rule: item.alerts,
      standsUntil: verdict.checkedAt + standsFor,
      dependencyDown,
      inherited: this.#takeOverFailures(item, tree),
    });
    this.history.write(item.key, item.name, { ...change, state: { ...change.state, ...factsOf(run, old) } });

    if (change.alert) {
      const alert = alertOf(run, change.alert, monitor);
      for (const name of item.alerts.to ?? defaultAlerters) this.#queue.add(`alerter ${name}`, alert);
    }
    for (const name of stores.keys()) this.#queue.add(`store ${name}`, storeEntryOf(run, old, monitor));
  }

  /** A page that is edited has a new key under its old name, and must still get its one recovery. */
  #takeOverFailures(item: Case, { cases }: Tree): CaseState["failing"] {
    const oldKey = this.history.keyOf(item.name);
    if (oldKey === undefined || oldKey === item.key || cases.some(({ key }) => key === oldKey)) return undefined;
    return this.history.retire(oldKey);
  }
}
