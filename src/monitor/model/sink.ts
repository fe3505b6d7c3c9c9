import { SECOND } from "../../base/time.js";
import type { HttpResponse } from "../../net/http.js";

/** Somewhere that alerts or results are delivered to. It throws to have them tried again. */
export interface Sink<T> {
  deliver(items: T[], signal: AbortSignal): Promise<void>;
}

/** A failed delivery. A permanent one is about these items, so trying them again would only hold up the rest. */
export class DeliveryError extends Error {
  readonly permanent: boolean;
  /** Milliseconds that the receiver asked for. */
  readonly retryAfter?: number;

  constructor(message: string, permanent: boolean, retryAfter?: number) {
    super(message);
    this.permanent = permanent;
    this.retryAfter = retryAfter;
  }
}

export const DELIVERY_TIMEOUT = 15 * SECOND;

/** A 401 or 404 is tried again, since its owner may yet mend the token or the URL. */
export function requireSuccess({ code, headers }: HttpResponse, detail = ""): void {
  if (code >= 200 && code < 300) return;
  const asked = String(headers["retry-after"] ?? "");
  const wait = /^[\d.]+$/.test(asked) ? Number(asked) * SECOND : Date.parse(asked) - Date.now();
  throw new DeliveryError(
    `HTTP ${code}${detail && `: ${detail}`}`,
    [400, 413, 422].includes(code),
    wait > 0 ? wait : undefined,
  );
}
