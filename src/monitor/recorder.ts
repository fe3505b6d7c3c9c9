import { randomUUID } from "node:crypto";
import { withoutLogin } from "../base/urls.js";
import { isUp } from "../status/verdict.js";
import type { HttpResult } from "./checks/web/http.js";
import type { Config } from "./config/config.js";
import { Outbox, type Target } from "./delivery/outbox.js";
import { Database } from "./history/database.js";
import { History } from "./history/history.js";
import { advance, type CaseState, type Change } from "./history/advance.js";
import type { Alert } from "./model/alert.js";
import type { Case } from "./model/case.js";
import { dependenciesOf } from "./model/case.js";
import type { CaseRun } from "./model/run.js";
import type { RunSummary } from "./model/run-summary.js";
import type { StoreEntry } from "./model/store.js";
import { wordingOf } from "./model/wording.js";

export interface Batch {
  runs: CaseRun[];
  /** Every case of the config, and the newest run of each, to tell whether a dependency is down. */
  cases: Case[];
  latest: ReadonlyMap<string, CaseRun>;
  /** For how long a case's result stands for it. */
  standsFor(item: Case): number;
}

const STORE_BATCH = 1000;

/** What the published files need of a result. A run that saw nothing keeps what was known. */
function factsOf({ result, modules, verdict }: CaseRun, old: CaseState | undefined): Partial<CaseState> {
  const { blocksBrowsers, certificateExpires = old?.certificateExpires } = (result ?? {}) as Partial<HttpResult>;
  return {
    modules: modules?.length || verdict.status === "online" ? modules : old?.modules,
    blocksBrowsers: blocksBrowsers === true || undefined,
    certificateExpires: Date.parse(certificateExpires ?? "") ? certificateExpires : undefined,
  };
}

/** Takes runs into the history, and their alerts into the queue, in one transaction: a kill leaves both or neither. */
export class Recorder {
  readonly history: History;
  readonly outbox: Outbox;
  readonly #database: Database;
  #config: Config;

  private constructor(database: Database, config: Config, log: (text: string) => void) {
    this.#database = database;
    this.#config = config;
    this.history = new History(database);
    this.outbox = new Outbox(database, (text) => log(this.#config.secrets.hide(text)));
    this.configure(config);
  }

  static async open(folder: string, patience: number, config: Config, log: (text: string) => void): Promise<Recorder> {
    return new Recorder(await Database.open(folder, patience), config, log);
  }

  configure(config: Config): void {
    this.#config = config;
    const targets = new Map<string, Target>();
    for (const [name, sink] of config.alerters)
      targets.set(`alerter ${name}`, { sink, batch: 1, describe: (alert: Alert) => wordingOf(alert).subject });
    for (const [name, sink] of config.stores) targets.set(`store ${name}`, { sink, batch: STORE_BATCH });
    this.outbox.setTargets(targets);
  }

  /** Returns the runs whose status is new. */
  record(batch: Batch): CaseRun[] {
    try {
      return this.#database.transaction(() => batch.runs.filter((run) => this.#take(run, batch)));
    } catch (error) {
      this.history.reload();
      this.outbox.recount();
      throw error;
    } finally {
      this.outbox.dispatch();
    }
  }

  async close(limit: number, retrying: number): Promise<void> {
    await this.outbox.finish(limit, retrying);
    this.#database.close();
  }

  #take(run: CaseRun, { cases, latest, standsFor }: Batch): boolean {
    const { case: item, verdict } = run;
    const isDown = ({ key }: Case): boolean => {
      const seen = latest.get(key)?.verdict ?? this.history.state(key)?.verdict;
      return (seen?.observed ?? seen?.status) === "offline";
    };
    const old = this.history.state(item.key);
    const excused = verdict.status !== "online" && dependenciesOf(item, cases).some(isDown);
    // A page that is edited has a new key, and must still get its one recovery.
    const inherited = this.history.handOver(item.name, item.key, (key) => cases.some((other) => other.key === key));
    const change = advance(old, verdict, {
      inherited,
      rule: item.alerts,
      standsUntil: verdict.checkedAt + standsFor(item),
      excused,
    });
    Object.assign(change.state, factsOf(run, old));
    this.history.write(item.key, item.name, change);

    if (change.alert) {
      const alert = this.#alertOf(run, change.alert);
      for (const name of item.alerts.to ?? this.#config.defaultAlerters) this.outbox.add(`alerter ${name}`, alert);
    }
    for (const name of this.#config.stores.keys()) this.outbox.add(`store ${name}`, this.#entryOf(run, old));
    return old?.verdict.status !== verdict.status;
  }

  #subjectOf({ case: item, verdict }: CaseRun): RunSummary {
    const { reason, message, checkedAt } = verdict;
    const url = item.test.url && item.secrets.hide(item.test.url);
    return {
      monitor: this.#config.name,
      case: item.name,
      title: item.title,
      url,
      ...item.service,
      reason,
      message,
      time: new Date(checkedAt).toISOString(),
    };
  }

  #alertOf(run: CaseRun, { kind, from, since }: NonNullable<Change["alert"]>): Alert {
    const seconds = kind === "recovered" ? Math.max(0, Math.round((run.verdict.checkedAt - since) / 1000)) : undefined;
    return {
      id: randomUUID(),
      kind,
      ...this.#subjectOf(run),
      from,
      to: run.verdict.status,
      since: new Date(since).toISOString(),
      seconds,
    };
  }

  #entryOf(run: CaseRun, old: CaseState | undefined): StoreEntry {
    const { status, ms } = run.verdict;
    const subject = this.#subjectOf(run);
    const { page, service, test } = run.case;
    // A page's URL is public, and a service's names the series that it already has. Both keep their query.
    const url = page || service ? test.url && withoutLogin(test.url) : subject.url;
    const labels = service ?? { app: subject.title, env: subject.monitor };
    return {
      ...subject,
      ...labels,
      url,
      status,
      ms,
      previous: old?.verdict.status,
      flipped: isUp(status) === !(old?.wasUp ?? true),
    };
  }
}
