import { SECOND } from "../../base/time.js";
import type { Config } from "../config/config.js";
import { defaultInterval } from "../config/config.js";
import type { Health } from "./health.js";
import { Heartbeat } from "./heartbeat.js";

const REVIEW_EVERY = SECOND;

/** Keeps time for a running monitor's health: it ends troubles that have passed, and sends the heartbeat. */
export class Watchdog {
  readonly #health: Health;
  readonly #config: () => Config;
  readonly #heartbeat: Heartbeat;
  readonly #review: NodeJS.Timeout;
  #beat?: NodeJS.Timeout;
  #stopped = false;

  constructor(health: Health, config: () => Config, warn: (text: string) => void) {
    this.#health = health;
    this.#config = config;
    this.#heartbeat = new Heartbeat(warn);
    this.#review = setInterval(() => health.review(), REVIEW_EVERY);
    this.#beginInterval();
  }

  stop(): void {
    this.#stopped = true;
    clearInterval(this.#review);
    clearTimeout(this.#beat);
  }

  #beginInterval(): void {
    const began = performance.now();
    const end = async (): Promise<void> => {
      if (this.#stopped) return;
      this.#beginInterval();
      if (this.#health.isSoundSince(began)) await this.#heartbeat.send(this.#config());
    };
    this.#beat = setTimeout(end, defaultInterval(this.#config()));
  }
}
