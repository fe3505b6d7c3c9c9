import { SECOND } from "../base/time.js";
import type { Check, CheckType } from "../status/check.js";
import type { Reason, UntimedVerdict } from "../status/verdict.js";
import type { Target } from "./attempt.js";
import { probeJSONP } from "./jsonp.js";
import { noteAnswer, obstacleAfter, obstacleBefore, watchPolicy } from "./obstacles.js";
import { probeReadable } from "./readable.js";
import { SharedWork } from "./shared-work.js";
import { probeWorkaround } from "./workaround.js";

/** Looks at a service once. Rejects only when `signal` aborts. */
type Probe = (check: Check & Target, signal: AbortSignal) => Promise<UntimedVerdict>;

const PROBES: Record<CheckType, Probe> = {
  workaround: probeWorkaround,
  request: probeReadable,
  JSON: probeReadable,
  JSONP: probeJSONP,
};

const RETRY_PAUSE = SECOND / 5;

/** One dropped connection is enough to cause each of these. */
const MAY_BE_A_BLIP: Reason[] = ["unreachable", "unreadable", "image-failed", "maybe-error-page"];

function deservesRetry(found: UntimedVerdict, wasUp: boolean): boolean {
  // `attempt` has already confirmed a timeout.
  if (found.reason === "timeout") return false;
  return MAY_BE_A_BLIP.includes(found.reason) || (wasUp && found.status === "offline");
}

async function probeWithRetry(check: Check, wasUp: boolean, signal: AbortSignal): Promise<UntimedVerdict> {
  watchPolicy();
  const probe = (): Promise<UntimedVerdict> => PROBES[check.type]({ ...check, wasUp }, signal);
  let found = await probe();
  if (deservesRetry(found, wasUp)) {
    await new Promise((resolve) => setTimeout(resolve, RETRY_PAUSE));
    found = await probe();
  }
  if (found.evidence !== "none") noteAnswer(check.url);
  else if (found.status === "offline") return (await obstacleAfter(check.url, found.reason === "timeout")) ?? found;
  return found;
}

const checks = new SharedWork<UntimedVerdict>();

/** Runs one check. Identical checks under way at the same time share their requests. */
export async function runCheck(check: Check, wasUp: boolean, signal: AbortSignal): Promise<UntimedVerdict> {
  return (
    obstacleBefore(check.url) ??
    checks.run(JSON.stringify(check), signal, (signal) => probeWithRetry(check, wasUp, signal))
  );
}
