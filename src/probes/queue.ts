/**
 * Browsers hold requests back silently, and a timer that runs meanwhile turns healthy pages red. So requests wait here,
 * below the browsers' own limits, and their clocks start when they leave.
 */

export interface Limits {
  perHost: number;
  total: number;
  /** A background request starts only while fewer than this many requests are under way. */
  background: number;
}

interface Waiting {
  background: boolean;
  start: () => void;
}

interface Host {
  running: number;
  waiting: Set<Waiting>;
}

export class RequestQueue {
  readonly #limits: Limits;
  readonly #hosts = new Map<string, Host>();
  /** Hosts that have a request waiting and room for it, in the order of their turns. */
  readonly #turns = new Set<Host>();
  /** The same for hosts with only background requests waiting. */
  readonly #idleTurns = new Set<Host>();
  #running = 0;

  constructor(limits: Limits) {
    this.#limits = limits;
  }

  /** Runs `task` when there is room. Rejects without running it if `signal` aborts first. */
  async run<T>(origin: string, signal: AbortSignal, background: boolean, task: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const host = this.#hosts.get(origin) ?? { running: 0, waiting: new Set() };
    this.#hosts.set(origin, host);
    await new Promise<void>((resolve, reject) => {
      const leave = (): void => {
        host.waiting.delete(waiting);
        this.#update(origin, host);
        reject(signal.reason);
      };
      const waiting: Waiting = {
        background,
        start: () => {
          signal.removeEventListener("abort", leave);
          resolve();
        },
      };
      signal.addEventListener("abort", leave);
      host.waiting.add(waiting);
      this.#update(origin, host);
    });
    try {
      signal.throwIfAborted();
      return await task();
    } finally {
      host.running--;
      this.#running--;
      this.#update(origin, host);
    }
  }

  #next(host: Host): Waiting | undefined {
    let first: Waiting | undefined;
    for (const waiting of host.waiting) {
      if (!waiting.background) return waiting;
      first ??= waiting;
    }
    return first;
  }

  #line(host: Host): void {
    const next = host.running < this.#limits.perHost ? this.#next(host) : undefined;
    this.#turns[next && !next.background ? "add" : "delete"](host);
    this.#idleTurns[next?.background ? "add" : "delete"](host);
  }

  #update(origin: string, changed: Host): void {
    if (!changed.running && !changed.waiting.size) this.#hosts.delete(origin);
    this.#line(changed);
    for (;;) {
      const urgent = this.#turns.size > 0;
      if (this.#running >= (urgent ? this.#limits.total : this.#limits.background)) return;
      const [host] = urgent ? this.#turns : this.#idleTurns;
      if (!host) return;
      const waiting = this.#next(host) as Waiting;
      host.waiting.delete(waiting);
      host.running++;
      this.#running++;
      this.#turns.delete(host);
      this.#line(host);
      waiting.start();
    }
  }
}
