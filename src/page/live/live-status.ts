import { MINUTE } from "../../base/time.js";
import { parseURL } from "../../base/urls.js";
import type { DashboardEventMap } from "../../dashboard/types.js";
import type { Site } from "../../list/site.js";
import { isFresh } from "../../status/snapshot.js";
import type { Verdict } from "../../status/verdict.js";
import { type Headline, headlineOf } from "../../view/headline.js";
import { Language } from "../../view/languages/language.js";
import type { Row, Scope, Section } from "../../view/layout.js";
import { attachViews, remoteSections } from "../../view/witnessed.js";
import { CheckedList } from "./checked-list.js";
import { record, saveHistory } from "./history.js";
import type { Source } from "./list-source.js";
import { Notifier } from "./notifier.js";
import { Schedule } from "./schedule.js";
import { Witnesses } from "./witnesses.js";

export interface SessionOptions {
  list: Source;
  mirrors?: Source;
  scope: Scope;
  lang?: string;
}

export interface SessionListener {
  /** Something has changed: one row, or with no argument, anything. */
  changed(row?: Row): void;
  emit(type: keyof DashboardEventMap, detail?: unknown): void;
}

/** How soon to try again when there is no list at all. */
const RETRY_INTERVAL = MINUTE / 4;

/** Everything that one element does between being attached and being removed, apart from drawing. */
export class LiveStatus {
  readonly board: CheckedList;
  readonly mirrors?: CheckedList;
  readonly notifier: Notifier;
  readonly witnesses: Witnesses;
  /** The board's, and then those that only monitors check. */
  sections: Section[] = [];
  rows: Row[] = [];
  language: Language;
  /** The headline as it was after the last round, for screen readers. */
  announcement = "";
  readonly #options: SessionOptions;
  readonly #listener: SessionListener;
  readonly #abort = new AbortController();
  readonly #schedule: Schedule;
  /** Pages recorded in this round. Identical ones share a history. */
  readonly #recorded = new Set<string>();
  /** The last status of each row that was not `unknown`, since losing sight of a service is no news of it. */
  readonly #lastKnown = new WeakMap<Row, string>();
  #list?: Site;

  constructor(options: SessionOptions, listener: SessionListener) {
    this.#options = options;
    this.#listener = listener;
    const changed = (): void => listener.changed();
    this.language = new Language(options.lang, {}, navigator.languages);
    this.notifier = new Notifier(options.list.url ?? location.pathname);
    this.board = new CheckedList(options.list, options.scope, {
      list: () => this.#onList(),
      row: (row, verdict) => this.#onVerdict(row, verdict),
      done: () => this.#onDone(),
    });
    this.mirrors =
      options.mirrors &&
      new CheckedList(options.mirrors, { tags: [] }, { list: () => {}, row: () => {}, done: changed });
    const { signal } = this.#abort;
    this.witnesses = new Witnesses(() => this.#onWitnesses(), signal);
    this.#schedule = new Schedule(
      {
        refresh: () => (this.board.busy ? this.board.again() : void this.refresh()),
        interval: () => this.board.list?.refresh ?? RETRY_INTERVAL,
        runsHidden: () => this.notifier.on,
      },
      signal,
    );
    for (const type of ["online", "offline"]) addEventListener(type, changed, { signal });
    addEventListener("pagehide", saveHistory, { signal });
  }

  get title(): string {
    return this.board.list?.title ?? this.language.say("title");
  }

  get headline(): Headline {
    // Loopback and the page's own origin can be checked with no connection at all.
    const checkable =
      this.board.rows.length > 0 && this.board.rows.every(({ verdict }) => verdict?.reason !== "visitor-offline");
    const answered = checkable && this.board.rows.some(({ verdict }) => verdict && verdict.evidence !== "none");
    return headlineOf(
      { list: this.board.list, error: this.board.error, rows: this.rows, awaited: !this.witnesses.settled },
      this.language,
      navigator.onLine || answered,
    );
  }

  refresh(): Promise<void> {
    const refreshing = this.board.refresh();
    void this.mirrors?.refresh();
    this.#listener.changed();
    return refreshing;
  }

  stop(): void {
    this.#abort.abort();
    this.board.stop();
    this.mirrors?.stop();
    saveHistory();
  }

  /** Call it now and then: snapshots expire, and their ages are on show. */
  tick(): void {
    const expired = this.rows.some(({ views }) =>
      views?.some(({ fresh, snapshot }) => fresh !== isFresh(snapshot, Date.now())),
    );
    if (expired) this.#onWitnesses();
    else for (const row of this.rows) if (row.shown?.note) this.#listener.changed(row);
    this.#listener.changed();
  }

  #onList(): void {
    const { list, rows, source } = this.board;
    const isNew = list !== this.#list;
    if (isNew) {
      this.#list = list;
      this.language = new Language(this.#options.lang || list?.lang, list?.strings ?? {}, navigator.languages);
      this.#arrange();
    }
    this.#recorded.clear();
    this.tick();
    if (!list) return;
    const beside = source.url && !source.servers && parseURL("status.json", source.url)?.href;
    void this.witnesses.load([...(beside ? [beside] : []), ...list.witnesses]);
    if (!rows.length && isNew) this.#listener.emit("empty");
  }

  #arrange(): void {
    const remote = remoteSections(
      this.witnesses.snapshots,
      this.#options.scope,
      this.rows.filter((row) => row.remote),
    );
    this.sections = [...this.board.sections, ...remote];
    this.rows = this.sections.flatMap(({ rows }) => rows);
    attachViews(this.rows, this.board.list?.pages ?? [], this.witnesses);
  }

  #onWitnesses(): void {
    if (this.witnesses.snapshots.length || this.rows.some(({ views }) => views?.length)) this.#arrange();
    if (!this.board.busy) this.#announce();
    this.#listener.changed();
  }

  #onVerdict(row: Row, verdict: Verdict): void {
    const { id, source } = row.page;
    if (!this.#recorded.has(id)) record(id, verdict);
    this.#recorded.add(id);
    this.#listener.changed(row);
    this.#listener.emit("itemready", source);
  }

  #onDone(): void {
    this.#announce();
    setTimeout(saveHistory);
    this.#schedule.next();
    this.#listener.changed();
    if (this.board.rows.length) this.#listener.emit("ready", { length: this.board.rows.length });
  }

  #announce(): void {
    const changes = this.rows.flatMap((row) => {
      const [before, status = "unknown"] = [this.#lastKnown.get(row), row.shown?.status];
      if (status === "unknown") return [];
      this.#lastKnown.set(row, status);
      return before && before !== status ? `${row.page.name}: ${this.language.status(status)}` : [];
    });
    // A witness's first word corrects the page, and is no change in the service.
    const news = this.witnesses.settled ? changes : [];
    const { text } = this.headline;
    if (news.length || !this.announcement.startsWith(text)) this.announcement = [text, ...news.slice(0, 5)].join(". ");
    void this.notifier.send(`${this.title}: ${text}`, news);
  }
}
