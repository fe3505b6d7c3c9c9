import { MAX_REPLY_BYTES } from "../../base/limits.js";
import { isHTTP, isLoopback, withoutLogin } from "../../base/urls.js";
import type { Page } from "../../list/types.js";
import { blockingPolicy } from "../../net/browser-view.js";
import { NetworkFailure } from "../../net/failure.js";
import { type HttpResponse, httpRequest } from "../../net/http.js";
import type { Check } from "../../status/check.js";
import { jsonpRequest, judgeReply, needsBody } from "../../status/judge.js";
import { stamp } from "../../status/verdict.js";
import type { Advice, Diagnosis, Level } from "./diagnosis.js";
import { advice, understanding, visibility } from "./response-advice.js";

export interface Viewpoint {
  network: boolean;
  /** The status page's origin, and whether that is its public one. */
  origin: string;
  published: boolean;
}

type Result = Pick<Diagnosis, "sees" | "advice">;

const LEVELS: Level[] = ["error", "warning", "hint"];
/** The Fetch standard's bad ports. */
const BLOCKED_PORTS =
  `1 7 9 11 13 15 17 19 20 21 22 23 25 37 42 43 53 69 77 79 87 95 101 102 103 104 109 110 111 113 115 117 119 123 135
  137 139 143 161 179 389 427 465 512 513 514 515 526 530 531 532 540 548 554 556 563 587 601 636 989 990 993 995 1719 1720 1723 2049
  3659 4045 4190 5060 5061 6000 6566 6665 6666 6667 6668 6669 6679 6697 10080`
    .split(/\s+/)
    .map(Number);
/** Enough of a web page to find its images, and its provider. */
const PREVIEW_BYTES = 200_000;

function mixedContent(urls: (string | undefined)[], { origin, published }: Viewpoint): Advice[] {
  const plain = urls.some((url) => url?.startsWith("http:") && !isLoopback(new URL(url).hostname));
  if (!plain || (published && origin.startsWith("http:"))) return [];
  const message = "A status page on https may not request an http address (mixed content).";
  return [
    advice(
      published ? "error" : "warning",
      "mixed-content",
      message,
      "Use an https:// URL that does not redirect to http.",
    ),
  ];
}

async function request(url: string, check: Check, origin: string): Promise<HttpResponse | NetworkFailure> {
  const limit = needsBody(check) ? MAX_REPLY_BYTES : PREVIEW_BYTES;
  // A browser does not wait for a page's body, so a body that dawdles must not fail the check here.
  const enough = needsBody(check) ? undefined : (): boolean => true;
  return httpRequest({ url, headers: { origin }, timeout: check.timeout, limit, enough }).catch((error) => {
    if (error instanceof NetworkFailure) return error;
    throw error;
  });
}

async function imageAdvice(check: Check, origin: string): Promise<Advice[]> {
  if (!check.image || !isHTTP(check.image)) return [];
  const response = await request(check.image, check, origin);
  const fault =
    response instanceof NetworkFailure
      ? response.message
      : response.code >= 400
        ? `HTTP ${response.code}`
        : /html|json/.test(String(response.headers["content-type"]))
          ? "it is not an image"
          : blockingPolicy(response, origin) && "its Cross-Origin-Resource-Policy blocks it";
  return fault
    ? [advice("error", "bad-image", `The image does not load: ${fault}.`, "Name another image, or none.")]
    : [];
}

async function observe(check: Check, setting: Viewpoint): Promise<Result> {
  const { username, password, protocol } = new URL(check.url);
  if (!isHTTP(check.url) || username || password) {
    const message = `A browser cannot check ${isHTTP(check.url) ? "a URL with a password in it" : `${protocol} addresses`}.`;
    return {
      sees: "Browsers will show unknown.",
      advice: [advice("warning", "scheme", message, "List a plain http(s) URL, or run a monitor.")],
    };
  }
  if (BLOCKED_PORTS.includes(Number(new URL(check.url).port))) {
    const fix = "Serve it on another port, or run a monitor and list it as tcp://.";
    return {
      sees: "Browsers will show offline.",
      advice: [advice("error", "blocked-port", "Browsers refuse to connect to this port.", fix)],
    };
  }
  const mixed = mixedContent([check.url, check.image], setting);
  if (!setting.network) return { sees: "Not requested.", advice: mixed };

  const { origin } = setting;
  const response = await request(check.type === "JSONP" ? jsonpRequest(check).url : check.url, check, origin);
  if (response instanceof NetworkFailure) {
    const fix = "Check the URL, and whether the service is up.";
    return {
      sees: "Browsers will show offline.",
      advice: [...mixed, advice("error", response.kind, `${response.message}.`, fix)],
    };
  }
  const observation = { check, response, origin, verdict: stamp(judgeReply(check, response)) };
  const [sees, ...visible] = visibility(observation);
  const redirected = mixed.length
    ? mixed
    : mixedContent(
        response.hops.map(({ url }) => url),
        setting,
      );
  return {
    sees: redirected[0]?.level === "error" ? "Browsers will not be able to check it." : sees,
    advice: [
      ...redirected,
      ...visible.filter((item) => item !== undefined),
      ...understanding(observation),
      ...(await imageAdvice(check, origin)),
    ],
  };
}

export async function examine({ name, url, check }: Page, setting: Viewpoint): Promise<Diagnosis> {
  const shown = withoutLogin(url);
  if (!check)
    return {
      name,
      url: shown,
      level: "error",
      sees: "Browsers will show unknown, for its mistake in the list.",
      advice: [],
    };
  const result = await observe(check, setting);
  return {
    name,
    url: shown,
    level: LEVELS.find((level) => result.advice.some((item) => item.level === level)) ?? "hint",
    ...result,
  };
}
