/** Time limits for work, including users' own functions. */
import { createContext, Script } from "node:vm";

/** A timer this late means that the process stood still, and not that the other side was slow. */
const STALL = 250;

/** How long users' functions have held the process up in all, counting only long spells. */
let heldUp = 0;

/** A timeout that starts over, once, if the process stood still meanwhile. Returns a function that stops it. */
export function deadlineTimer(ms: number, expire: () => void): () => void {
  const due = performance.now() + ms;
  const heldUpBefore = heldUp;
  let timer = setTimeout(() => {
    const stoodStill = performance.now() - due > STALL || heldUp > heldUpBefore;
    if (stoodStill) timer = setTimeout(expire, ms);
    else expire();
  }, ms);
  return () => clearTimeout(timer);
}

export class DeadlineError extends Error {
  constructor(ms: number) {
    super(`Did not finish within ${ms} ms`);
  }
}

/** Settles in time even if `work` ignores its signal. The signal aborts at the end either way, to free what is left. */
export function withDeadline<T>(
  ms: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => T | Promise<T>,
): Promise<T> {
  return new Promise((resolve, reject) => {
    outer?.throwIfAborted();
    const abort = new AbortController();
    const end = (reason: unknown): void => {
      stopTimer();
      outer?.removeEventListener("abort", cancel);
      // After a success the promise has settled, and ignores this.
      reject(reason);
      abort.abort(reason);
    };
    const cancel = (): void => end(outer?.reason);
    const stopTimer = deadlineTimer(ms, () => end(new DeadlineError(ms)));
    outer?.addEventListener("abort", cancel);
    // Being async, this turns an error that `work` throws at once into a rejection.
    const start = async (): Promise<T> => work(abort.signal);
    start().then((value) => {
      resolve(value);
      end("finished");
    }, end);
  });
}

let guard: { context: { call?: () => unknown }; script: Script } | undefined;

/** Calls a user's function, and breaks off a busy loop in it, which no timer could. Covers it up to its first `await`. */
export function callGuarded<T>(ms: number, call: () => T): T {
  guard ??= { context: createContext({}), script: new Script("call()") };
  guard.context.call = call;
  const started = performance.now();
  try {
    return guard.script.runInContext(guard.context, { timeout: Math.max(1, Math.round(ms)), displayErrors: false });
  } catch (error) {
    const timedOut = (error as NodeJS.ErrnoException | undefined)?.code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
    throw timedOut ? new DeadlineError(ms) : error;
  } finally {
    const spent = performance.now() - started;
    if (spent > STALL) heldUp += spent;
  }
}
