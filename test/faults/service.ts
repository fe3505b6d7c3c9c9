/** A service that goes up and down, and keeps the truth about that. */
import type { Handler } from "../support/servers.js";
import { reply } from "../support/servers.js";

export interface TrueOutage {
  start: number;
  end: number;
  /** The most failing answers in a row that one undisturbed monitor has had. */
  observed: number;
}

export class FlakyService {
  readonly name: string;
  readonly outages: TrueOutage[] = [];
  #failure?: Handler;
  #inARow = 0;

  constructor(name: string) {
    this.name = name;
  }

  get isDown(): boolean {
    return this.#failure !== undefined;
  }

  readonly handler: Handler = (request, response) => {
    const outage = this.outages.at(-1);
    if (!this.#failure || !outage) return reply(200)(request, response);
    this.#inARow++;
    outage.observed = Math.max(outage.observed, this.#inARow);
    return this.#failure(request, response);
  };

  fail(failure: Handler): void {
    this.#failure = failure;
    this.#inARow = 0;
    this.outages.push({ start: Date.now(), end: Number.POSITIVE_INFINITY, observed: 0 });
  }

  recover(): void {
    const outage = this.outages.at(-1);
    if (this.#failure && outage) outage.end = Date.now();
    this.#failure = undefined;
  }

  /** Call it when the monitor may have lost count: it was killed, its link dropped or its clock stepped. */
  interrupt(): void {
    this.#inARow = 0;
  }
}
