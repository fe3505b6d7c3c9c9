interface Job<T> {
  result: Promise<T>;
  abort: AbortController;
  users: number;
}

/** Lets callers that want the same thing at the same time share one piece of work, which ends when all have left. */
export class SharedWork<T> {
  readonly #flights = new Map<string, Job<T>>();

  async run(key: string, signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    const flight = this.#flights.get(key) ?? this.#start(key, work);
    const leave = (): void => {
      if (--flight.users) return;
      this.#end(key, flight);
      flight.abort.abort();
    };
    flight.users++;
    signal.addEventListener("abort", leave);
    try {
      return await flight.result;
    } finally {
      signal.removeEventListener("abort", leave);
      this.#end(key, flight);
      // Stops what the work has left running, such as the image ping of a page that gave no answer.
      flight.abort.abort(null);
    }
  }

  #start(key: string, work: (signal: AbortSignal) => Promise<T>): Job<T> {
    const abort = new AbortController();
    const flight = { abort, users: 0, result: work(abort.signal) };
    this.#flights.set(key, flight);
    return flight;
  }

  #end(key: string, flight: Job<T>): void {
    if (this.#flights.get(key) === flight) this.#flights.delete(key);
  }
}
