import { MAX_REPLY_BYTES } from "../../list/limits.js";
import type { Check, Page } from "../../list/types.js";
import { isHTTP, isLoopback } from "../../list/urls.js";
import { blockingPolicy } from "../../monitor/net/browser-view.js";
import { NetworkFailure } from "../../monitor/net/failure.js";
import { type HttpResponse, httpRequest } from "../../monitor/net/http.js";
import { withoutLogin } from "../../monitor/secrets.js";
import { jsonpRequest, judgeReply, needsBody } from "../../status/judge.js";
import { stamp } from "../../status/verdict.js";
import { type Advice, advice, type Diagnosis, type Level, understanding, visibility } from "./advice.js";

export interface Setting {
  network: boolean;
  /** The status page's origin, and whether that is its public one. */
  origin: string;
  published: boolean;
}

type Result = Pick<Diagnosis, "sees" | "advice">;

const LEVELS: Level[] = ["error", "warning", "hint"];
/** Enough of a web page to find its images, and its provider. */
const PREVIEW_BYTES = 200_000;

function mixedContent(urls: (string | undefined)[], { origin, published }: Setting): Advice[] {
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

async function observe(check: Check, setting: Setting): Promise<Result> {
  const { username, password, protocol } = new URL(check.url);
  if (!isHTTP(check.url) || username || password) {
    const message = `A browser cannot check ${isHTTP(check.url) ? "a URL with a password in it" : `${protocol} addresses`}.`;
    return {
      sees: "Browsers will show unknown.",
      advice: [advice("warning", "scheme", message, "List a plain http(s) URL, or run a monitor.")],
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

export async function examine({ name, url, check }: Page, setting: Setting): Promise<Diagnosis> {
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
