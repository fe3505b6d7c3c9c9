import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../../base/time.js";
import { NetworkFailure } from "../../net/failure.js";
import type { Endpoint } from "../../net/http.js";
import { httpRequest } from "../../net/http.js";
import { reachOf } from "../../net/reach.js";
import type { Case } from "../model/case.js";
import type { CaseRun } from "../model/run.js";

type RunCheck = () => Promise<CaseRun>;

const CONTROL_TIMEOUT = 5 * SECOND;
/** However many cases fail, the controls are asked no more often than this. */
const SHORTEST_PAUSE = SECOND / 2;
/** While the controls fail, checks that pass make the monitor ask them again, at most this often. */
const RECHECK_PAUSE = 2 * SECOND;
const MAX_STAND_INS = 3;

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

/** Resolves as soon as one is true. */
function anyTrue(answers: Promise<boolean>[]): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const watched = answers.map(async (answer) => {
      if (await answer) resolve(true);
    });
    Promise.all(watched).then(() => resolve(false), reject);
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
  /** The last few cases that were answered from as far away as the controls are, each with its check. */
  readonly #standIns = new Map<Case, RunCheck>();
  /** Cases whose last run was silent although the link worked. */
  #confirmedSilent = new WeakSet<Case>();
  #controls: Endpoint[] = [];
  #reach = 0;
  #isDown = false;
  /** In the time of `performance.now`. */
  #lastAsked = Number.NEGATIVE_INFINITY;
  #asking: Promise<unknown> = Promise.resolve();
  #nextAsking?: Promise<boolean>;

  constructor(changed: (isDown: boolean) => void = () => {}) {
    this.#changed = changed;
  }

  /** Whether the controls failed when they were last asked. */
  get isDown(): boolean {
    return this.#isDown;
  }

  use(controls: Endpoint[]): void {
    if (controls === this.#controls) return;
    this.#controls = controls;
    this.#reach = Math.max(0, ...controls.map(({ url }) => reachOf(new URL(url).hostname)));
    this.#standIns.clear();
    if (!controls.length) this.#note(false);
  }

  /** Runs `check`, and gives `unknown` in place of a silence that may be the link's fault. */
  async judge(check: RunCheck): Promise<CaseRun> {
    if (!this.#controls.length) return check();
    const first = await this.#watch(check);
    if (!first.unanswered) return first;
    if (!(await this.#works())) return withoutConnection(first);
    if (this.#confirmedSilent.has(first.case)) return first;

    // The link may have been down during the check, and be back now.
    // Both checks make one run, which is not late for the time that the first one took.
    const second = { ...(await this.#watch(check)), steadyStart: first.steadyStart };
    if (!second.unanswered) return second;
    if (!(await this.#works())) return withoutConnection(second);
    this.#confirmedSilent.add(second.case);
    return second;
  }

  async #watch(check: RunCheck): Promise<CaseRun> {
    const run = await check();
    this.#standIns.delete(run.case);
    if (run.unanswered) return run;

    this.#confirmedSilent.delete(run.case);
    if (run.address && reachOf(run.address) >= this.#reach) this.#standIns.set(run.case, check);
    const [oldest] = this.#standIns.keys();
    if (oldest && this.#standIns.size > MAX_STAND_INS) this.#standIns.delete(oldest);
    // Once every service answers again, no silence would make anybody ask the controls.
    if (this.#isDown && performance.now() - this.#lastAsked > RECHECK_PAUSE) void this.#works();
    return run;
  }

  /** The answer comes from requests that begin after this call. Callers that come meanwhile share them. */
  #works(): Promise<boolean> {
    this.#nextAsking ??= this.#askNext();
    return this.#nextAsking;
  }

  async #askNext(): Promise<boolean> {
    await this.#asking;
    await sleep(Math.max(0, this.#lastAsked + SHORTEST_PAUSE - performance.now()));
    this.#nextAsking = undefined;
    this.#lastAsked = performance.now();
    const asking = this.#ask();
    this.#asking = asking.catch(() => {});
    return asking;
  }

  /** Controls that fail while other services answer are broken themselves, and must not hide an outage. */
  async #ask(): Promise<boolean> {
    const answered = await anyTrue(this.#controls.map(isAnswered));
    this.#note(!answered && this.#controls.length > 0);
    if (!this.#isDown) return true;

    const standIns = [...this.#standIns].map(([item, check]) => this.#stillAnswers(item, check));
    if (await anyTrue(standIns)) return true;
    this.#confirmedSilent = new WeakSet();
    return false;
  }

  async #stillAnswers(item: Case, check: RunCheck): Promise<boolean> {
    const { address } = await check();
    if (!address) this.#standIns.delete(item);
    return address !== undefined;
  }

  #note(isDown: boolean): void {
    if (isDown === this.#isDown) return;
    this.#isDown = isDown;
    this.#changed(isDown);
  }
}
