/** What `doctor` has to say about one response: where a browser would go wrong, and what to change. */

import { allowsReading, blockingPolicy } from "../../net/browser-view.js";
import type { HttpResponse } from "../../net/http.js";
import type { Check } from "../../status/check.js";
import { parseReply } from "../../status/judge.js";
import type { Verdict } from "../../status/verdict.js";
import type { Advice, Level } from "./diagnosis.js";
import { suggestFormat, suggestImage, suggestProperty } from "./suggestions.js";

export interface Observation {
  check: Check;
  response: HttpResponse;
  /** What anyone who could read the response would conclude. */
  verdict: Verdict;
  /** The status page's origin. */
  origin: string;
}

const SEND_CORS = "Send the header Access-Control-Allow-Origin: * on this URL, on redirects and error pages too";

export function advice(level: Level, code: string, message: string, fix: string): Advice {
  return { level, code, message, fix };
}

/** What a browser makes of the response, and where that is wrong or weak. */
export function visibility({ check, response, verdict, origin }: Observation): [sees: string, advice?: Advice] {
  const truth = `${verdict.status} (${verdict.message})`;
  if (allowsReading(response, origin)) return [`Browsers can read the response, and will show ${truth}.`];

  const policy = blockingPolicy(response, origin);
  if (policy) {
    const where = policy === "same-site" ? "a status page on another domain" : "the status page";
    const message = `Cross-Origin-Resource-Policy: ${policy} makes it look dead from ${where}.`;
    const fix = `${SEND_CORS}, or change the policy to cross-origin.`;
    // A status page on a sibling subdomain is the same site.
    const sibling =
      policy === "same-site" &&
      new URL(origin).hostname.split(".").slice(-2).join() ===
        new URL(check.url).hostname.split(".").slice(-2).join() &&
      /[a-z]$/.test(new URL(origin).hostname);
    return [
      `Browsers get no answer, and will show offline. It is ${truth}.`,
      advice(sibling ? "warning" : "error", "resource-policy", message, fix),
    ];
  }
  if (check.type === "JSONP" && response.code < 400) {
    if (/javascript|ecmascript/.test(String(response.headers["content-type"])))
      return [`Browsers can run the script, and will show ${truth}.`];
    const message = "The reply is not served as JavaScript, so browsers may refuse to run it.";
    return [
      "Browsers may show unknown.",
      advice("error", "jsonp-type", message, "Serve it with Content-Type: text/javascript."),
    ];
  }
  if (check.type !== "workaround") {
    const fix = `${SEND_CORS}${check.type === "request" ? ', or remove "type" to check only that it answers' : ""}.`;
    return [
      `Browsers may not read the response, and will show unknown. It is ${truth}.`,
      advice("error", "no-cors", `The type ${check.type} needs CORS.`, fix),
    ];
  }
  if (check.image) return ["Browsers may not read the response, and will go by its image."];

  const image = suggestImage(response);
  const orImage = ` Or set "image" to one that loads only while the site works${image ? `, perhaps ${image}` : ""}.`;
  const fix = `${SEND_CORS}.${check.expect ? "" : orImage}`;
  const sees = 'Browsers can tell only that it answers, and will show "Responding".';
  return verdict.status === "offline"
    ? [sees, advice("error", "hidden-error", `It is ${truth}, which without CORS looks like a healthy site.`, fix)]
    : [
        sees,
        advice(
          "warning",
          "no-cors",
          `Without CORS, an error page would look healthy${check.expect ? ', and "expect" cannot apply' : ""}.`,
          fix,
        ),
      ];
}

/** Mistakes in how the reply is judged. */
export function understanding({ check, response, verdict }: Observation): Advice[] {
  const reply = parseReply(response, check.type);
  const found: Advice[] = [];
  if (check.rules && verdict.reason === "property-missing") {
    const fix = suggestProperty(check.rules, reply);
    found.push(advice("error", "property-missing", `The reply has no single value at "${verdict.detail}".`, fix));
  } else if (verdict.status === "unknown") {
    found.push(
      advice("error", verdict.reason, `${verdict.message}.`, "Check statusAPI.url, and the format if one is named."),
    );
  }
  const format = check.rules?.format && verdict.status !== "unknown" ? undefined : suggestFormat(response, reply);
  if (format && format !== check.rules?.format) {
    found.push(
      advice(
        "hint",
        "known-format",
        `This looks like the status format ${format}.`,
        `Set "format": "${format}" in statusAPI.`,
      ),
    );
  }
  return found;
}
