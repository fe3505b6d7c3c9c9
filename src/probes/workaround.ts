/** The default check. It takes the strongest evidence on offer: an HTTP code, the owner's image, or a bare answer. */
import type { Check } from "../status/check.js";
import { judgeReply } from "../status/judge.js";
import { conclude, type UntimedVerdict, withResponseTime } from "../status/verdict.js";
import { type Attempt, noAnswer, type Target } from "./attempt.js";
import { MethodMemory } from "./memory.js";
import { obstacleBefore, policyBlock } from "./obstacles.js";
import { fetchOpaque, fetchReadable, pingFavicon, pingImage } from "./requests.js";

const RESPONDING = conclude("online", "responding", "answer");
const SUSPECT = conclude("degraded", "maybe-error-page", "answer");

/** Starts an image request beside the page's own. The function it returns is called once the page has answered. */
type SideCheck = (check: Check, signal: AbortSignal) => () => Promise<UntimedVerdict>;

/**
 * Starts a ping whose result may never be wanted. WebKit cannot cancel an image, and hung ones would use up its
 * connections, so there a ping waits until the page has answered.
 */
function pingBesidePage(start: () => Promise<Attempt<void>>): () => Promise<Attempt<void>> {
  if (globalThis.navigator?.vendor?.startsWith("Apple")) return start;
  const ping = start();
  ping.catch(() => {});
  return () => ping;
}

const namedImage: SideCheck = ({ image: url = "", timeout }, signal) => {
  const obstacle = obstacleBefore(url);
  if (obstacle) return async () => obstacle;
  const ping = pingBesidePage(() => pingImage({ url, timeout }, signal));
  return async () =>
    (await ping()).outcome === "done"
      ? conclude("online", "image-loaded", "image")
      : ((await policyBlock("img-src", url)) ?? conclude("offline", "image-failed", "image"));
};

/** Finds out for later rounds whether a site has a favicon. No verdict waits for this. */
async function lookForFavicon(target: Target, rung: MethodMemory): Promise<void> {
  rung.failed();
  if ((await pingFavicon(target, new AbortController().signal, "background")).outcome === "done") rung.worked();
}

/** A CDN may serve a favicon while the application is down, so a load proves nothing. Only its loss says something. */
const favicon: SideCheck = (check, signal) => {
  const target = { url: new URL("/favicon.ico", check.url).href, timeout: check.timeout };
  const rung = new MethodMemory("icon", target.url);
  const ping = rung.known ? pingBesidePage(() => pingFavicon(target, signal, "normal")) : undefined;
  return async () => {
    if (!ping && !rung.known && rung.worthTrying && typeof Image !== "undefined") void lookForFavicon(target, rung);
    const outcome = (await ping?.())?.outcome;
    if (outcome === "done") rung.worked();
    // An error page comes at once, so a favicon that hangs is no sign of one.
    const lost = outcome === "failed" && !(await policyBlock("img-src", target.url)) && rung.failed();
    return lost ? SUSPECT : RESPONDING;
  };
};

export async function probeWorkaround(check: Check, signal: AbortSignal): Promise<UntimedVerdict> {
  const cors = new MethodMemory("cors", check.url);
  const triesCORS = cors.worthTrying;
  if (triesCORS) {
    const read = await fetchReadable(check, signal);
    if (read.outcome === "timeout") return noAnswer(read, check);
    if (read.outcome === "done") {
      cors.worked();
      return withResponseTime(judgeReply(check, read.value), read.ms, check.slow);
    }
  }

  const answering = fetchOpaque(check, signal);
  const side = (check.image ? namedImage : favicon)(check, signal);
  const answer = await answering;
  if (answer.outcome !== "done") return noAnswer(answer, check);
  const lostCORS = triesCORS && cors.failed();
  const found = await side();
  return withResponseTime(lostCORS && found === RESPONDING ? SUSPECT : found, answer.ms, check.slow);
}
