import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, SECOND } from "../../base/time.js";
import { NetworkFailure } from "../../net/failure.js";
import type { Endpoint } from "../../net/http.js";
import { httpRequest } from "../../net/http.js";
import { reachOf } from "../../net/reach.js";
import type { Case } from "../model/case.js";
import { periodOf } from "../model/case.js";
import type { CaseRun } from "../model/run.js";

const CONTROL_TIMEOUT = 5 * SECOND;
/** However many cases fail, the controls are asked no more often than this. */
const SHORTEST_PAUSE = SECOND / 2;
/** An answer from another service speaks for the link for one period of the failing case, and at most this long. */
const LONGEST_PROOF = 5 * MINUTE;

const NO_CONNECTION = "The monitor's own connection seems to be down: none of its controls answers";

async function isAnswered(control: Endpoint): Promise<boolean> {
  try {
    await httpRequest({ ...control, redirects: 0, timeout: CONTROL_TIMEOUT });
    return true;
  } catch (error) {
    if (error instanceof NetworkFailure) return false;
    throw error;
  }
}

/** Resolves as soon as one control answers. */
function anyAnswers(controls: Endpoint[]): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const answers = controls.map(async (control) => {
      if (await isAnswered(control)) resolve(true);
    });
    Promise.all(answers).then(() => resolve(false), reject);
  });
}

function withoutConnection(run: CaseRun): CaseRun {
  const { checkedAt } = run.verdict;
  return {
    ...run,
    verdict: { status: "unknown", reason: "no-connection", evidence: "none", message: NO_CONNECTION, checkedAt },
  };
}

/**
 * Tells a service that gives no answer from a monitor that gets none from anyone. After each such silence it requests
 * the controls, which are URLs that are expected to be up. Without controls, every silence is the service's.
 */
export class Link {
  readonly #changed: (isDown: boolean) => void;
  /** Cases whose last run was silent although the link worked. */
  #confirmedSilent = new WeakSet<Case>();
  #controls: Endpoint[] = [];
  /** How far away the farthest control is. Only an answer from as far says anything about the link. */
  #reach = 0;
  /** These times are of `performance.now`. */
  #failingSince?: number;
  #lastAnswer = Number.NEGATIVE_INFINITY;
  #lastAsked = Number.NEGATIVE_INFINITY;
  #asking: Promise<unknown> = Promise.resolve();
  #nextAsking?: Promise<boolean>;

  constructor(changed: (isDown: boolean) => void = () => {}) {
    this.#changed = changed;
  }

  /** Whether the controls failed when they were last asked. */
  get isDown(): boolean {
    return this.#failingSince !== undefined;
  }

  use(controls: Endpoint[]): void {
    this.#controls = controls;
    this.#reach = Math.max(0, ...controls.map(({ url }) => reachOf(new URL(url).hostname)));
    if (!controls.length) this.#note(true);
  }

  /** Runs `check`, and gives `unknown` in place of a silence that may be the link's fault. */
  async judge(check: () => Promise<CaseRun>): Promise<CaseRun> {
    if (!this.#controls.length) return check();
    const first = await this.#watch(check);
    if (!first.unanswered) return first;
    if (!(await this.#works(first.case))) return withoutConnection(first);
    if (this.#confirmedSilent.has(first.case)) return first;

    // The link may have been down during the check, and be back now.
    // Both checks make one run, which is not late for the time that the first one took.
    const second = { ...(await this.#watch(check)), steadyStart: first.steadyStart };
    if (!second.unanswered) return second;
    if (!(await this.#works(second.case))) return withoutConnection(second);
    this.#confirmedSilent.add(second.case);
    return second;
  }

  async #watch(check: () => Promise<CaseRun>): Promise<CaseRun> {
    const started = performance.now();
    const run = await check();
    if (run.unanswered) return run;
    this.#confirmedSilent.delete(run.case);
    if (run.address && reachOf(run.address) >= this.#reach) this.#lastAnswer = Math.max(this.#lastAnswer, started);
    // Once every service answers again, no silence would make anybody ask the controls.
    if (this.isDown) void this.#askControls();
    return run;
  }

  /** Controls that fail while other services go on answering are broken themselves, and must not hide an outage. */
  async #works(item: Case): Promise<boolean> {
    if (await this.#askControls()) return true;
    const period = Math.min(periodOf(item, Date.now()) ?? MINUTE, LONGEST_PROOF);
    const othersAnswer =
      this.#lastAnswer > Math.max(this.#failingSince ?? 0, performance.now() - period - item.timeout);
    if (!othersAnswer) this.#confirmedSilent = new WeakSet();
    return othersAnswer;
  }

  /** The answer comes from requests that begin after this call. Callers that come meanwhile share them. */
  #askControls(): Promise<boolean> {
    this.#nextAsking ??= this.#askNext();
    return this.#nextAsking;
  }

  async #askNext(): Promise<boolean> {
    await this.#asking;
    await sleep(Math.max(0, this.#lastAsked + SHORTEST_PAUSE - performance.now()));
    this.#nextAsking = undefined;
    this.#lastAsked = performance.now();
    const asking = anyAnswers(this.#controls);
    this.#asking = asking.catch(() => {});
    const answered = (await asking) || !this.#controls.length;
    this.#note(answered);
    return answered;
  }

  #note(answered: boolean): void {
    const wasDown = this.isDown;
    this.#failingSince = answered ? undefined : (this.#failingSince ?? performance.now());
    if (wasDown === answered) this.#changed(!answered);
  }
}
