import { DEFAULT_TIMEOUT } from "../list/page.js";
import { conclude, type UntimedVerdict } from "../status/verdict.js";
import { obstacleAfter, obstacleBefore } from "./obstacles.js";
import { fetchOpaque } from "./requests.js";

/** Tells, for one round, a service that gives no answer from a visitor who gets none from anyone. */
export class VisitorConnection {
  answered = false;
  readonly #controls: string[];
  readonly #signal: AbortSignal;
  /** Settles true when anything answers, and false when every page and control has been tried in vain. */
  readonly #works: Promise<boolean>;
  #decide: (works: boolean) => void = () => {};
  #pagesLeft: number;
  #controlsFailed?: Promise<boolean>;

  constructor(controls: string[], pages: number, signal: AbortSignal) {
    this.#controls = controls;
    this.#pagesLeft = pages;
    this.#signal = signal;
    this.#works = new Promise((resolve) => {
      this.#decide = resolve;
    });
  }

  /** Takes each page's finding, once. Silence is held back until it is known whose fault it is. */
  async review(found: UntimedVerdict): Promise<UntimedVerdict> {
    this.#pagesLeft--;
    if (found.evidence !== "none") {
      this.answered = true;
      this.#decide(true);
    }
    const silent = found.evidence === "none" && found.status === "offline";
    if (silent && !this.answered) this.#controlsFailed ??= this.#tryControls();
    void this.#controlsFailed?.then((failed) => {
      if (!failed || !this.#pagesLeft) this.#decide(!failed);
    });
    return !silent || (await this.#works) ? found : conclude("unknown", "no-connection", "none");
  }

  /** True when there is a control that this browser may request, and none answers. */
  async #tryControls(): Promise<boolean> {
    const tryControl = async (url: string): Promise<boolean | undefined> => {
      if (obstacleBefore(url)) return undefined;
      const { outcome } = await fetchOpaque({ url, timeout: DEFAULT_TIMEOUT }, this.#signal);
      if (outcome === "done") this.#decide(true);
      return outcome === "done" || ((await obstacleAfter(url, outcome === "timeout")) ? undefined : false);
    };
    const answers = await Promise.all(this.#controls.map((url) => tryControl(url).catch(() => undefined)));
    return answers.includes(false) && !answers.includes(true);
  }
}
