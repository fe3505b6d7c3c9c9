import type { DashboardEventMap } from "../../dashboard/types.js";
import type { Site } from "../../list/site.js";
import { MINUTE } from "../../list/values.js";
import type { Verdict } from "../../status/verdict.js";
import { Language } from "../strings/language.js";
import { Board } from "./board.js";
import { type Headline, headlineOf } from "./headline.js";
import { record, saveHistory } from "./history.js";
import { Notifier } from "./notifier.js";
import type { Row, Scope } from "./rows.js";
import { Schedule } from "./schedule.js";
import type { Source } from "./source.js";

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
export class Session {
  readonly board: Board;
  readonly mirrors?: Board;
  readonly notifier: Notifier;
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
  #news: string[] = [];

  constructor(options: SessionOptions, listener: SessionListener) {
    this.#options = options;
    this.#listener = listener;
    const changed = (): void => listener.changed();
    this.language = new Language(options.lang, {}, navigator.languages);
    this.notifier = new Notifier(new URL(options.list.url ?? "", document.baseURI).href);
    this.board = new Board(options.list, options.scope, {
      list: () => this.#onList(),
      row: (row, verdict) => this.#onVerdict(row, verdict),
      done: () => this.#onDone(),
    });
    this.mirrors =
      options.mirrors && new Board(options.mirrors, { tags: [] }, { list: () => {}, row: () => {}, done: changed });
    const { signal } = this.#abort;
    this.#schedule = new Schedule(
      {
        refresh: () => void this.refresh(),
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
    return headlineOf(this.board, this.language, navigator.onLine || answered);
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

  #onList(): void {
    const { list, rows } = this.board;
    if (list !== this.#list)
      this.language = new Language(this.#options.lang || list?.lang, list?.strings ?? {}, navigator.languages);
    this.#list = list;
    this.#recorded.clear();
    this.#listener.changed();
    if (list && !rows.length) this.#listener.emit("empty");
  }

  #onVerdict(row: Row, verdict: Verdict): void {
    const { id, name, source } = row.page;
    if (!this.#recorded.has(id)) record(id, verdict);
    this.#recorded.add(id);
    if (verdict.status !== "unknown") {
      const before = this.#lastKnown.get(row);
      if (before && before !== verdict.status) this.#news.push(`${name}: ${this.language.status(verdict.status)}`);
      this.#lastKnown.set(row, verdict.status);
    }
    this.#listener.changed(row);
    this.#listener.emit("itemready", source);
  }

  #onDone(): void {
    const { text } = this.headline;
    const news = this.#news.splice(0);
    if (news.length || !this.announcement.startsWith(text)) this.announcement = [text, ...news.slice(0, 5)].join(". ");
    void this.notifier.send(`${this.title}: ${text}`, news);
    setTimeout(saveHistory);
    this.#schedule.next();
    this.#listener.changed();
    if (this.board.rows.length) this.#listener.emit("ready", { length: this.board.rows.length });
  }
}
