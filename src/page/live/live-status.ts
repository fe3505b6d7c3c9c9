import { SECOND } from "../../base/time.js";
import { parseURL } from "../../base/urls.js";
import type { Site } from "../../list/site.js";
import type { Page } from "../../list/types.js";
import { isFresh } from "../../status/snapshot.js";
import type { Verdict } from "../../status/verdict.js";
import type { Facts, Viewer } from "../../view/facts.js";
import { Language } from "../../view/languages/language.js";
import {
  type KeyedPage,
  layOut,
  type Row,
  type RowGroup,
  type RowWithStatus,
  type Scope,
  withStatus,
  withStatuses,
} from "../../view/layout.js";
import { Announcer } from "./announcer.js";
import { CheckedList } from "./checked-list.js";
import { recordSample, saveHistory } from "./history.js";
import type { ListSource } from "./list-source.js";
import { Notifier } from "./notifier.js";
import { Schedule } from "./schedule.js";
import { Witnesses } from "./witnesses.js";

export interface LiveStatusOptions {
  list: ListSource;
  mirrors?: ListSource;
  scope: Scope;
  lang?: string;
  canSave(): boolean;
}

export interface LiveStatusListener {
  /** Any of the facts may have changed. */
  changed(): void;
  rowChanged(key: string): void;
  roundStarting(pages: Page[]): void;
  checked(page: Page, verdict: Verdict): void;
  roundEnded(pageCount: number): void;
  /** A new list has no pages within the scope. */
  empty(): void;
}

/** How soon to try again when there is no list at all. */
const RETRY_INTERVAL = 15 * SECOND;

/**
 * Keeps one element's facts up to date, from when it is attached until it is removed. It connects the owners of the
 * list, the snapshots and the schedule. What it owns itself follows from those: the language and the layout.
 */
export class LiveStatus {
  readonly services: CheckedList;
  readonly mirrors?: CheckedList;
  readonly notifier: Notifier;
  readonly announcer: Announcer;
  readonly #options: LiveStatusOptions;
  readonly #listener: LiveStatusListener;
  readonly #abort = new AbortController();
  readonly #witnesses: Witnesses;
  readonly #schedule: Schedule;
  /** The ids of the pages that have a sample from this round. Identical pages share a history. */
  readonly #sampled = new Set<string>();
  /** The list that the language and the layout were made for. */
  #list?: Site;
  #language: Language;
  #groups: RowGroup<Row>[] = [];
  #rows = new Map<string, Row>();
  #edition = 0;

  constructor(options: LiveStatusOptions, listener: LiveStatusListener) {
    this.#options = options;
    this.#listener = listener;
    this.#language = new Language(options.lang, {}, navigator.languages);
    this.notifier = new Notifier(options.list.url ?? location.pathname);
    this.announcer = new Announcer(this.notifier);
    this.services = new CheckedList(options.list, options.scope, {
      reloaded: () => this.#onReloaded(),
      roundStarting: listener.roundStarting,
      checked: (row, verdict) => this.#onChecked(row, verdict),
      refreshed: () => this.#onRefreshed(),
    });
    this.mirrors = options.mirrors && new CheckedList(options.mirrors, { tags: [] }, { refreshed: listener.changed });

    const { signal } = this.#abort;
    this.#witnesses = new Witnesses(() => this.#onSnapshots(), signal);
    this.#schedule = new Schedule(
      {
        refresh: () => this.#onDue(),
        interval: () => this.services.list?.refresh ?? RETRY_INTERVAL,
        runsHidden: () => this.notifier.state === "on",
      },
      signal,
    );
    for (const type of ["online", "offline"]) addEventListener(type, listener.changed, { signal });
    addEventListener("pagehide", saveHistory, { signal });
  }

  /** Counts the layouts. After a new one, every row needs drawing. */
  get edition(): number {
    return this.#edition;
  }

  viewer(): Viewer {
    return { language: this.#language, now: Date.now() };
  }

  facts(): Facts {
    const { services, mirrors } = this;
    const { scope, canSave } = this.#options;
    return {
      loaded: services.loaded,
      listError: services.error,
      groups: withStatuses(this.#groups, services.verdicts),
      scoped: Boolean(scope.group) || scope.tags.length > 0,
      round: services.progress,
      snapshots: this.#witnesses.snapshots,
      awaitsWitnesses: !this.#witnesses.allAsked,
      feed: this.#witnesses.feed,
      mirrors: mirrors?.pages.map(({ key, page }) => ({ page, verdict: mirrors.verdicts.get(key) })) ?? [],
      browser: {
        online: navigator.onLine,
        secure: isSecureContext,
        canSave: canSave(),
        notifications: this.notifier.state,
      },
    };
  }

  row(key: string): RowWithStatus | undefined {
    const row = this.#rows.get(key);
    return row && withStatus(row, this.services.verdicts.get(key));
  }

  refresh(): Promise<void> {
    const refreshing = this.services.refresh();
    void this.mirrors?.refresh();
    this.#listener.changed();
    return refreshing;
  }

  stop(): void {
    this.#abort.abort();
    this.services.stop();
    this.mirrors?.stop();
    saveHistory();
  }

  /** Call it now and then: snapshots expire, and their ages are on show. */
  tick(): void {
    const now = Date.now();
    const freshnessChanged = [...this.#rows.values()].some(({ witnessed }) =>
      witnessed.some(({ fresh, snapshot }) => fresh !== isFresh(snapshot, now)),
    );
    if (freshnessChanged) {
      this.#onSnapshots();
      return;
    }
    for (const { key, witnessed } of this.#rows.values()) {
      const citesWitness = witnessed.length > 0 && this.row(key)?.merged?.note;
      if (citesWitness) this.#listener.rowChanged(key);
    }
    this.#listener.changed();
  }

  #layOut(): void {
    this.#groups = layOut(this.#list, this.#witnesses.snapshots, this.#options.scope, Date.now());
    this.#rows = new Map(this.#groups.flatMap(({ rows }) => rows).map((row) => [row.key, row]));
    this.#edition++;
  }

  #onDue(): void {
    if (this.services.progress.running) void this.services.refreshAfterRound();
    else void this.refresh();
  }

  #onReloaded(): void {
    const { list, pages, source } = this.services;
    const isNew = list !== this.#list;
    if (isNew) {
      this.#list = list;
      this.#language = new Language(this.#options.lang || list?.lang, list?.strings ?? {}, navigator.languages);
      this.#layOut();
    }
    this.#sampled.clear();
    this.tick();
    if (!list) return;
    const besideList = source.url && !source.servers ? parseURL("status.json", source.url) : undefined;
    void this.#witnesses.load(besideList ? [besideList.href, ...list.witnesses] : list.witnesses);
    if (isNew && !pages.length) this.#listener.empty();
  }

  #onSnapshots(): void {
    // A site without witnesses is spared a second drawing of every row.
    const hadWitnesses = [...this.#rows.values()].some(({ witnessed }) => witnessed.length > 0);
    if (hadWitnesses || this.#witnesses.snapshots.length) this.#layOut();
    if (!this.services.progress.running) this.announcer.announce(this.facts(), this.viewer());
    this.#listener.changed();
  }

  #onChecked({ key, page }: KeyedPage<Page>, verdict: Verdict): void {
    if (!this.#sampled.has(page.checkId)) recordSample(page, verdict);
    this.#sampled.add(page.checkId);
    this.#listener.rowChanged(key);
    this.#listener.checked(page, verdict);
  }

  #onRefreshed(): void {
    this.announcer.announce(this.facts(), this.viewer());
    // Writing a long history gets a task of its own.
    setTimeout(saveHistory);
    this.#schedule.next();
    this.#listener.changed();
    const pageCount = this.services.pages.length;
    if (pageCount) this.#listener.roundEnded(pageCount);
  }
}
