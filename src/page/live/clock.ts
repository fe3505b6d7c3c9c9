/** The time by the clock of the list's host, since a visitor's may be minutes or hours out. */
import type { Download } from "../../base/download.js";
import { SECOND } from "../../base/time.js";
import { uncached } from "../../probes/attempt.js";

/** A `Date` header is in whole seconds, and takes a while to arrive. */
const TOLERANCE = 20 * SECOND;
const ASK_WITHIN = 2 * SECOND;

let offset = 0;
let isSet = false;

export function now(): number {
  return Date.now() + offset;
}

/** Some caches keep the first `Date` and add an `Age`, and others renew the `Date` too. So the present is between these. */
function boundsOf(headers: Headers): [earliest: number, latest: number] {
  const date = Date.parse(headers.get("Date") ?? "");
  return [date, date + (Number(headers.get("Age")) || 0) * SECOND + TOLERANCE];
}

async function askAfresh(url: string): Promise<Headers> {
  try {
    return (await fetch(uncached(url), { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(ASK_WITHIN) }))
      .headers;
  } catch {
    return new Headers();
  }
}

export async function setClockBy({ url, headers }: Download): Promise<void> {
  // A cache that sends no `Age` looks just like a clock that is fast, so that needs a second look.
  const seemsFast = now() > boundsOf(headers)[1];
  const [earliest, latest] = boundsOf(seemsFast ? await askAfresh(url) : headers);
  if (Number.isNaN(earliest)) return;
  isSet = true;
  const agrees = (time: number): boolean => time >= earliest && time <= latest;
  if (agrees(Date.now())) offset = 0;
  else if (!agrees(now())) offset = Math.max(earliest, Math.min(now(), latest - TOLERANCE)) - Date.now();
}

/** Another origin may hide its `Date`, but not when a file was written, and it cannot be earlier than that. */
export function notBeforeChangeOf({ headers }: Download): void {
  const changed = Date.parse(headers.get("Last-Modified") ?? "");
  if (!isSet && changed > now()) offset = changed - Date.now();
}
