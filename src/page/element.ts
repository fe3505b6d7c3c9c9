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
import { linkable, parseURL } from "../base/urls.js";
import { nextTask } from "../dashboard/round.js";
import type { DashboardEventMap, ServerList } from "../dashboard/types.js";
import { words } from "../fields/values.js";
import { Filter } from "../view/filter.js";
import { noticesFor } from "../view/headline.js";
import { Language } from "../view/languages/language.js";
import type { Row } from "../view/layout.js";
import { pastOutages } from "../view/witnessed.js";
import { LiveStatus } from "./live/live-status.js";
import { filters } from "./parts/filters.js";
import { footer } from "./parts/footer.js";
import { Groups } from "./parts/groups.js";
import { badge, banner, header } from "./parts/header.js";
import { matrices } from "./parts/matrix.js";
import { currentNotices, pastNotices } from "./parts/notices.js";
import { remarks } from "./parts/remarks.js";
import { cacheSite } from "./save-copy.js";
import { base } from "./styles/base.js";
import { frame } from "./styles/frame.js";
import { rows as rowStyles } from "./styles/rows.js";
import { updateTab } from "./tab.js";

/** A change to one of these starts afresh. */
const INPUTS = ["src", "mirrors", "servers", "group", "tags", "lang"] as const;
/** While verdicts pour in, the headline and the counts follow at this pace. */
const SUMMARY_DELAY = 200;
/** How often "Checked 12 s ago" is brought up to date. */
const TICK = 5 * SECOND;

function resolved(url: string | undefined): string | undefined {
  return url && (parseURL(url, document.baseURI)?.href ?? url);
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

  readonly #filter = new Filter();
  readonly #groups = new Groups();
  #session?: LiveStatus;
  #summaryTimer?: ReturnType<typeof setTimeout>;
  #ticker?: ReturnType<typeof setInterval>;

  /** Reloads the list and checks every page, or joins the round under way. */
  async refresh(): Promise<void> {
    await this.updateComplete;
    await this.#session?.refresh();
  }

  override connectedCallback(): void {
    super.connectedCallback();
    this.#ticker = setInterval(() => document.hidden || this.#session?.tick(), TICK);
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
      new Language(this.lang, {}, navigator.languages);
      await nextTask();
    }
    return super.scheduleUpdate();
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (INPUTS.some((name) => changed.has(name))) this.#stop();
    if (this.#session || !this.isConnected) return;
    // While the document is being parsed, an inline list may not be there yet, or not whole.
    if (document.readyState === "loading" && !this.src && !this.servers) {
      document.addEventListener("DOMContentLoaded", this.#redraw);
    } else this.#start();
  }

  protected override render(): unknown {
    const session = this.#session;
    if (!session) return nothing;
    const { language, headline } = session;
    if (this.standalone) updateTab(session.title, headline, language);
    if (this.view === "badge") {
      const href = linkable(resolved(this.href));
      return html`<span lang=${language.locale} dir=${language.direction} role="status">${badge(headline, href)}</span>`;
    }
    const list = this.#groups.render(session.sections, this.view === "list" ? new Filter() : this.#filter, language);
    return html`<div class="page" lang=${language.locale} dir=${language.direction}>
      ${this.view === "list" ? html`${session.rows.length ? nothing : banner(session, headline)}${list}` : this.#full(session, banner(session, headline), list)}
      <p class="unseen" role="status">${session.announcement}</p>
    </div>`;
  }

  #full(session: LiveStatus, headline: TemplateResult, list: TemplateResult): TemplateResult {
    const { board, language, rows, witnesses } = session;
    const notices = noticesFor(board);
    return html`${header(session, Boolean(this.standalone), this.#redraw)} ${headline} ${remarks(session)}
      ${currentNotices(notices, language)} ${filters(rows, this.#filter, language, this.#redraw)} ${list}
      ${this.group || this.tags ? nothing : matrices(witnesses.snapshots, language)} ${pastNotices([...notices, ...pastOutages(rows, language)], language)} ${rows.length || session.mirrors?.rows.length ? footer(session, Boolean(this.standalone)) : nothing}`;
  }

  readonly #redraw = (): void => {
    clearTimeout(this.#summaryTimer);
    this.#summaryTimer = undefined;
    this.requestUpdate();
  };

  #changed(row?: Row): void {
    if (row) {
      this.#groups.update(row);
      this.#summaryTimer ??= setTimeout(this.#redraw, SUMMARY_DELAY);
    } else this.#redraw();
  }

  #start(): void {
    const inline = (selector: string): string | undefined =>
      this.querySelector(`script[type="application/json"]${selector}`)?.textContent ?? undefined;
    const savedAt = Date.parse(this.getAttribute("saved") ?? "");
    const cached = this.standalone && !savedAt;
    if (cached) cacheSite();
    const mirrors = { inline: inline("[data-mirrors]"), url: resolved(this.mirrors), cached };
    this.#session = new LiveStatus(
      {
        list: {
          servers: this.servers,
          inline: inline(":not([data-mirrors])"),
          url: resolved(this.src),
          savedAt,
          cached,
        },
        mirrors: mirrors.url || mirrors.inline ? mirrors : undefined,
        scope: { group: this.group, tags: words(this.tags ?? "") },
        lang: this.lang,
      },
      {
        changed: (row) => this.#changed(row),
        emit: (type, detail) => this.dispatchEvent(new CustomEvent(type, { detail })),
      },
    );
    void this.#session.refresh();
  }

  #stop(): void {
    this.#session?.stop();
    this.#session = undefined;
  }
}
