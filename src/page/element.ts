import {
  type CSSResultGroup,
  html,
  LitElement,
  nothing,
  type PropertyDeclarations,
  type PropertyValues,
  type TemplateResult,
} from "lit";
import { SECOND } from "../base/time.js";
import { linkable } from "../base/urls.js";
import { markChecked, markPending } from "../dashboard/annotate.js";
import { nextTask } from "../dashboard/next-task.js";
import type { DashboardEventMap, ServerList } from "../dashboard/types.js";
import { type Actions, full } from "../parts/full.js";
import { badge, banner } from "../parts/header.js";
import { base } from "../parts/styles/base.js";
import { frame } from "../parts/styles/frame.js";
import { rows as rowStyles } from "../parts/styles/rows.js";
import type { Facts, Viewer } from "../view/facts.js";
import { type Filter, NO_FILTER, withTagToggled } from "../view/filter.js";
import { fullView } from "../view/full.js";
import { groupsView } from "../view/groups.js";
import { bannerView, titleOf } from "../view/header.js";
import { headlineOf } from "../view/headline.js";
import { Language } from "../view/languages/language.js";
import { GroupList } from "./group-list.js";
import { LiveStatus } from "./live/live-status.js";
import { optionsOf, resolveInDocument } from "./options.js";
import { registerWorker } from "./register-worker.js";
import { rowSource } from "./row-source.js";
import { saveCopy } from "./save-copy.js";
import { updateTab } from "./tab.js";

/** A change to one of these starts afresh. */
const INPUTS = ["src", "mirrors", "servers", "group", "tags", "lang"] as const;
/** While verdicts pour in, the headline and the counts follow at this pace. */
const SUMMARY_DELAY = 200;
/** How often "Checked 12 s ago" is brought up to date. */
const TICK = 5 * SECOND;

/** What an element has only while it is attached. */
interface Running {
  live: LiveStatus;
  groupList: GroupList;
}

export interface CrowdStatusElement {
  addEventListener<K extends keyof DashboardEventMap>(
    type: K,
    listener: (event: DashboardEventMap[K]) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener<K extends keyof HTMLElementEventMap>(
    type: K,
    listener: (event: HTMLElementEventMap[K]) => unknown,
    options?: boolean | AddEventListenerOptions,
  ): void;
  addEventListener(...args: Parameters<EventTarget["addEventListener"]>): void;
}

/** `<crowd-status>`. docs/embedding.md lists its attributes, events, parts and custom properties. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the interface only adds overloads to an inherited method
export class CrowdStatusElement extends LitElement {
  static override styles: CSSResultGroup = [base, frame, rowStyles];

  static override properties: PropertyDeclarations = {
    src: {},
    mirrors: {},
    servers: { attribute: false },
    view: {},
    group: {},
    tags: {},
    lang: {},
    href: {},
    standalone: { type: Boolean },
  };

  /** The URL of the list. */
  declare src?: string;
  /** The URL of the list of mirrors. */
  declare mirrors?: string;
  /** A list given from code, in place of `src`. */
  declare servers?: ServerList;
  /** Default `full`. */
  declare view?: "full" | "list" | "badge";
  /** Shows and checks only the group of this name. */
  declare group?: string;
  /** Shows and checks only pages that have all these tags, separated by commas. */
  declare tags?: string;
  /** Where the badge leads. */
  declare href?: string;
  /** The element is the whole page, and may set the tab's title and icon and register the service worker. */
  declare standalone?: boolean;

  #filter = NO_FILTER;
  #running?: Running;
  #summaryTimer?: ReturnType<typeof setTimeout>;
  #ticker?: ReturnType<typeof setInterval>;

  /** Reloads the list and checks every page, or joins the round under way. */
  async refresh(): Promise<void> {
    await this.updateComplete;
    await this.#running?.live.refresh();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#ticker = setInterval(() => {
      if (!document.hidden) this.#running?.live.tick();
    }, TICK);
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearInterval(this.#ticker);
    this.#stop();
  }

  /** Running the script, loading the locale's data and drawing would be one long task together. */
  protected override async scheduleUpdate(): Promise<unknown> {
    if (!this.hasUpdated) {
      await nextTask();
      // The first use of a locale makes the browser load its data.
      new Language(this.lang, {}, navigator.languages);
      await nextTask();
    }
    return super.scheduleUpdate();
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (INPUTS.some((name) => changed.has(name))) this.#stop();
    if (this.#running || !this.isConnected) return;
    // While the document is being parsed, an inline list may not be there yet, or not whole.
    const awaitsInlineList = document.readyState === "loading" && !this.src && !this.servers;
    if (awaitsInlineList) document.addEventListener("DOMContentLoaded", this.#redraw);
    else this.#start();
  }

  protected override render(): unknown {
    const running = this.#running;
    if (!running) return nothing;
    const facts = running.live.facts();
    const viewer = running.live.viewer();
    const { locale, direction } = viewer.language;
    if (this.standalone) updateTab(titleOf(facts, viewer), headlineOf(facts, viewer), locale);
    if (this.view === "badge") {
      const href = linkable(resolveInDocument(this.href));
      return html`<span lang=${locale} dir=${direction} role="status">${badge(headlineOf(facts, viewer), href)}</span>`;
    }
    return html`<div class="page" lang=${locale} dir=${direction}>
      ${this.view === "list" ? this.#renderList(running, facts, viewer) : this.#renderFull(running, facts, viewer)}
      <p class="unseen" role="status">${running.live.announcer.text}</p>
    </div>`;
  }

  /** The rows alone or, while there are none, the banner that says why. */
  #renderList({ live, groupList }: Running, facts: Facts, viewer: Viewer): TemplateResult {
    const groups = groupList.render(groupsView(facts, NO_FILTER, viewer), live.edition);
    return html`${facts.groups.length ? nothing : banner(bannerView(facts, viewer))}${groups}`;
  }

  #renderFull({ live, groupList }: Running, facts: Facts, viewer: Viewer): TemplateResult {
    const view = fullView(facts, this.#filter, viewer);
    return full(view, groupList.render(view.groups, live.edition), Boolean(this.standalone), this.#actions(live));
  }

  #actions(live: LiveStatus): Actions {
    return {
      refresh: () => live.refresh(),
      toggleNotifications: () => live.notifier.toggle().then(this.#redraw),
      saveCopy: () => saveCopy(live.services, live.mirrors, titleOf(live.facts(), live.viewer())),
      search: (query) => this.#setFilter({ ...this.#filter, query }),
      toggleProblemsOnly: () => this.#setFilter({ ...this.#filter, problemsOnly: !this.#filter.problemsOnly }),
      toggleTag: (tag) => this.#setFilter(withTagToggled(this.#filter, tag)),
    };
  }

  #setFilter(filter: Filter): void {
    this.#filter = filter;
    this.#redraw();
  }

  readonly #redraw = (): void => {
    clearTimeout(this.#summaryTimer);
    this.#summaryTimer = undefined;
    this.requestUpdate();
  };

  #emit(type: keyof DashboardEventMap, detail?: unknown): void {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }

  #start(): void {
    const options = optionsOf(this);
    if (options.list.cached) void registerWorker();
    const live = new LiveStatus(options, {
      changed: () => this.#redraw(),
      rowChanged: (key) => {
        this.#running?.groupList.drawRow(key);
        this.#summaryTimer ??= setTimeout(this.#redraw, SUMMARY_DELAY);
      },
      roundStarting: markPending,
      checked: (page, verdict) => {
        markChecked(page, verdict);
        this.#emit("itemready", page.source);
      },
      roundEnded: (length) => this.#emit("ready", { length }),
      empty: () => this.#emit("empty"),
    });
    this.#running = { live, groupList: new GroupList(rowSource(live)) };
    void live.refresh();
  }

  #stop(): void {
    this.#running?.live.stop();
    this.#running = undefined;
  }
}
