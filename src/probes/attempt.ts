import { withQuery } from "../base/urls.js";
import { conclude, type UntimedVerdict } from "../status/verdict.js";
import { sharedQueue } from "./queue.js";

export interface Target {
  url: string;
  timeout: number;
}

export type Failure = { outcome: "failed" | "timeout"; ms: number };
export type Attempt<T> = { outcome: "done"; value: T; ms: number } | Failure;

/** Sends one request. It must stop when `signal` aborts, and may call `restartClock` once it has set itself up. */
export type Send<T> = (signal: AbortSignal, restartClock: () => void) => Promise<T>;

/** When a request last took more than half its time, and still got through. */
let strainedAt = Number.NEGATIVE_INFINITY;

/**
 * Gives one request its turn in the queue and its deadline. Rejects only when `signal` aborts.
 *
 * A slow device, or many redirects to one host, holds requests back where the queue cannot see it. The sign is that
 * others only just get through, so a request that times out then is sent again at a quiet moment. It may
 * take two goes, since Firefox carries on with a redirected request that was aborted.
 */
export async function attempt<T>(
  target: Target,
  signal: AbortSignal,
  send: Send<T>,
  background = false,
): Promise<Attempt<T>> {
  for (let retries = background ? 0 : 2; ; background = true) {
    const result = await sendOnce(target, signal, send, background);
    const now = performance.now();
    if (result.outcome !== "timeout" && result.ms > target.timeout / 2) strainedAt = now;
    if (result.outcome !== "timeout" || now - strainedAt > result.ms || !retries--) return result;
  }
}

function sendOnce<T>(target: Target, signal: AbortSignal, send: Send<T>, background: boolean): Promise<Attempt<T>> {
  return sharedQueue().run(new URL(target.url).origin, signal, background, async () => {
    const request = new AbortController();
    // With no reason given, each abort would make an exception with a stack trace.
    const stop = (): void => request.abort(null);
    let started = 0;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const restartClock = (): void => {
      clearTimeout(timer);
      started = performance.now();
      timer = setTimeout(stop, target.timeout);
    };
    signal.addEventListener("abort", stop);
    restartClock();
    try {
      const value = await send(request.signal, restartClock);
      return { outcome: "done", value, ms: performance.now() - started };
    } catch {
      signal.throwIfAborted();
      return { outcome: request.signal.aborted ? "timeout" : "failed", ms: performance.now() - started };
    } finally {
      clearTimeout(timer);
      signal.removeEventListener("abort", stop);
      // Stops the download of a body that nobody will read.
      stop();
    }
  });
}

export function noAnswer(failure: Failure, target: Target): UntimedVerdict {
  return failure.outcome === "timeout"
    ? conclude("offline", "timeout", "none", target.timeout)
    : conclude("offline", "unreachable", "none");
}

/** For images and scripts, which have no `cache: "no-store"`. */
export function uncached(url: string): string {
  return withQuery(url, `_=${Date.now().toString(36)}${Math.random().toString(36).slice(2, 8)}`);
}
