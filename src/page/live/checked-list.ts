import { messageOf } from "../../base/errors.js";
import { SECOND } from "../../base/time.js";
import { nextTask, Round } from "../../dashboard/round.js";
import { logProblems } from "../../fields/problems.js";
import type { Site } from "../../list/site.js";
import { isUp, type Verdict } from "../../status/verdict.js";
import { arrange, type Row, type Scope, type Section } from "../../view/layout.js";
import { judge } from "../../view/witnessed.js";
import { type Loaded, readOwn, readRemote, type Source } from "./list-source.js";

export interface BoardListener {
  /** The list, or the failure to get it, has changed. */
  list(): void;
  row(row: Row, verdict: Verdict): void;
  /** A round has ended. */
  done(): void;
}

/** With a list at hand, a round waits only this long for a newer one. */
const RELOAD_WAIT = 2 * SECOND;

/** One list and the latest verdict of each of its pages. */
export class CheckedList {
  loaded?: Loaded;
  /** Why the last attempt to get the list failed. */
  error?: string;
  sections: Section[] = [];
  rows: Row[] = [];
  /** When the last round ended. */
  checkedAt?: number;
  readonly source: Source;
  readonly #scope: Scope;
  readonly #listener: BoardListener;
  #round?: Round;
  #refreshing?: Promise<void>;
  /** The list for the next round. */
  #next?: Loaded;
  #stopped = false;

  constructor(source: Source, scope: Scope, listener: BoardListener) {
    this.source = source;
    this.#scope = scope;
    this.#listener = listener;
  }

  get list(): Site | undefined {
    return this.loaded?.list;
  }

  get busy(): boolean {
    return this.#refreshing !== undefined;
  }

  /** How many pages the round under way has checked. */
  get progress(): number {
    return this.#round ? this.rows.length - this.#round.remaining : 0;
  }

  /** Reloads the list and runs a round. Rounds never overlap: a call during one joins it. */
  refresh(): Promise<void> {
    this.#refreshing ??= this.#run().finally(() => {
      this.#refreshing = this.#round = undefined;
      if (!this.#stopped) this.#listener.done();
    });
    return this.#refreshing;
  }

  /** Runs a round that starts after this call, for news that the one under way has missed. */
  again(): void {
    void Promise.resolve(this.#refreshing).then(() => (this.#stopped ? undefined : this.refresh()));
  }

  stop(): void {
    this.#stopped = true;
    this.#round?.cancel();
  }

  async #run(): Promise<void> {
    await this.#load();
    // Reading, drawing and checking a long list each get a task of their own, to keep the page responsive.
    await nextTask();
    if (this.#stopped) return;
    this.#adopt();
    this.#listener.list();
    await nextTask();
    if (!this.list || this.#stopped) return;

    const rows = new Map(this.rows.map((row) => [row.page, row]));
    this.#round = new Round(this.list, [...rows.keys()], {
      wasUp: (page) => isUp(rows.get(page)?.verdict?.status ?? "unknown") === true,
      item: (page, verdict) => {
        const row = rows.get(page) as Row;
        row.verdict = verdict;
        judge(row);
        this.#listener.row(row, verdict);
      },
      done: () => {
        this.checkedAt = Date.now();
      },
    });
    await this.#round.finished;
  }

  async #load(): Promise<void> {
    const { servers, url, cached } = this.source;
    const fail = (error: unknown): void => {
      this.error = messageOf(error);
    };
    try {
      if (!this.loaded || servers) this.#next = (await readOwn(this.source)) ?? this.#next;
    } catch (error) {
      return fail(error);
    }
    if (!url || servers) return;
    let late = false;
    const loading = readRemote(url, cached, this.#next ?? this.loaded).then((loaded) => {
      this.error = undefined;
      this.#next = loaded;
      if (!late || this.#stopped) return;
      // A changed list needs a round of its own. An unchanged one is just no longer a copy.
      if (loaded.list === this.list) this.loaded = loaded;
      else if (this.loaded?.copy) this.again();
    }, fail);
    if (!this.loaded && !this.#next) return loading;
    await Promise.race([loading, new Promise((resolve) => setTimeout(resolve, RELOAD_WAIT))]);
    late = true;
  }

  #adopt(): void {
    if (!this.#next) return;
    const { list } = this.#next;
    if (!this.loaded) logProblems(list.problems);
    const changed = list !== this.list;
    this.loaded = this.#next;
    this.#next = undefined;
    if (!changed) return;
    this.sections = arrange(list.groups, this.#scope, this.rows);
    this.rows = this.sections.flatMap(({ rows }) => rows);
  }
}
