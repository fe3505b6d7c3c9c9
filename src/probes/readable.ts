/** The types `request` and `JSON`: a CORS fetch, whose response is judged. */
import type { Check } from "../status/check.js";
import { judgeReply } from "../status/judge.js";
import { conclude, type UntimedVerdict, withResponseTime } from "../status/verdict.js";
import { noAnswer } from "./attempt.js";
import { MethodMemory } from "./memory.js";
import { fetchOpaque, fetchReadable } from "./requests.js";

export async function probeReadable(check: Check, signal: AbortSignal): Promise<UntimedVerdict> {
  const cors = new MethodMemory("cors", check.url);
  const read = await fetchReadable(check, signal);
  if (read.outcome === "timeout") return noAnswer(read, check);
  if (read.outcome === "done") {
    cors.worked();
    return withResponseTime(judgeReply(check, read.value), read.ms, check.slow);
  }

  // A missing CORS header fails just like a dead host, so ask again in the way that needs none.
  const answer = await fetchOpaque(check, signal);
  if (answer.outcome !== "done") return noAnswer(answer, check);
  const found = cors.failed()
    ? conclude("degraded", "maybe-error-page", "answer")
    : conclude("unknown", "unreadable", "answer");
  return withResponseTime(found, answer.ms, check.slow);
}
