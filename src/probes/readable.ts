/** The types `request` and `JSON`: a CORS fetch, whose response is judged. */
import type { Check } from "../status/check.js";
import { judgeReply } from "../status/judge.js";
import { type Finding, finding, timed } from "../status/verdict.js";
import { noAnswer } from "./attempt.js";
import { Rung } from "./memory.js";
import { fetchOpaque, fetchReadable } from "./requests.js";

export async function readable(check: Check, signal: AbortSignal): Promise<Finding> {
  const cors = new Rung("cors", check.url);
  const read = await fetchReadable(check, signal);
  if (read.outcome === "timeout") return noAnswer(read, check);
  if (read.outcome === "done") {
    cors.worked();
    return timed(judgeReply(check, read.value), read.ms, check.slow);
  }

  // A missing CORS header fails just like a dead host, so ask again in the way that needs none.
  const answer = await fetchOpaque(check, signal);
  if (answer.outcome !== "done") return noAnswer(answer, check);
  const found = cors.failed()
    ? finding("degraded", "maybe-error-page", "answer")
    : finding("unknown", "unreadable", "answer");
  return timed(found, answer.ms, check.slow);
}
