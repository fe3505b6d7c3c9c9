import { textFinder } from "../../../base/bytes.js";
import { MAX_REPLY_BYTES } from "../../../base/limits.js";
import { httpURL, nested } from "../../../fields/config-values.js";
import { milliseconds, refuse } from "../../../fields/values.js";
import { readRules } from "../../../list/page.js";
import { EXPECT, PAGE, STATUS_API } from "../../../list/shapes.js";
import { allowsReading, blockingPolicy } from "../../../net/browser-view.js";
import type { HttpResponse } from "../../../net/http.js";
import type { Check } from "../../../status/check.js";
import { formatURL } from "../../../status/formats/index.js";
import { jsonpRequest, judgeReply, needsBody } from "../../../status/judge.js";
import { stamp, withResponseTime } from "../../../status/verdict.js";
import {
  type Test,
  type TestContext,
  type TestPlugin,
  type TestVerdict,
  testPlugin,
  unanswered,
} from "../../model/test.js";
import { REQUEST, type Request, requestOf, send } from "./request.js";

export interface HttpResult {
  code: number;
  ms: number;
  /** Its headers make it look dead to a browser on another origin. */
  blocksBrowsers?: true;
  certificateExpires?: string;
}

export function httpResult(response: HttpResponse): HttpResult {
  const { code, ms, certificateExpires } = response;
  return {
    code,
    ms: Math.round(ms),
    blocksBrowsers: (blockingPolicy(response, undefined) && !allowsReading(response, undefined)) || undefined,
    certificateExpires: certificateExpires ? new Date(certificateExpires).toISOString() : undefined,
  };
}

/** Reading stops at the limit or at the expected text, maybe inside a secret, whose start is masked only before "…". */
function loggedBody(check: Check, { body, truncated }: HttpResponse): string {
  const mayBeCut = truncated || (check.expect?.text && !check.rules);
  return mayBeCut ? `${body}…` : String(body);
}

function judge(check: Check, response: HttpResponse, context: TestContext): TestVerdict {
  // An Appmonitor client's reply can hold webhook URLs.
  if (response.body && !Buffer.from(response.body).includes('"notifications"'))
    context.log("RETURN", () => loggedBody(check, response));
  context.log("VALIDATE", { type: check.type, expect: check.expect, rules: check.rules, slow: check.slow });
  return {
    ...stamp(withResponseTime(judgeReply(check, response), response.ms, check.slow)),
    result: httpResult(response),
  };
}

/** The monitor's side of a page's check. The reply is judged by the browser's code; JSONP is parsed, never run. */
export function httpTest(check: Check, request: Partial<Request> = {}): Test {
  const url = check.type === "JSONP" ? jsonpRequest(check).url : check.url;
  const wanted = check.rules ? undefined : check.expect?.text;
  return {
    url: request.url ?? check.url,
    givesHttpResult: true,
    timeout: check.timeout || undefined,
    run: (context) =>
      send(
        {
          ...request,
          url,
          limit: needsBody(check) ? MAX_REPLY_BYTES : 0,
          enough: wanted ? textFinder(wanted) : undefined,
        },
        context,
      ).then((response) => judge(check, response, context), unanswered),
  };
}

const FIELDS = {
  ...REQUEST,
  type: PAGE.type,
  timeout: milliseconds,
  slow: milliseconds,
  expect: nested(EXPECT),
  statusAPI: nested({ ...STATUS_API, url: httpURL }),
};

export const http: TestPlugin = testPlugin({ runsCommands: false }, FIELDS, (data, { place, secrets }) => {
  const request = requestOf(data, secrets);
  const { type = data.statusAPI ? "JSON" : "request", statusAPI: api = {}, timeout = 0, slow, expect } = data;
  const rules = type.startsWith("JSON") ? readRules(api, place.at("statusAPI")) : undefined;
  const usual = rules?.format ? formatURL(rules.format, request.url, Boolean(api.component)) : request.url;
  const url = (rules && api.url) ?? usual ?? refuse('"statusAPI.url" is missing');
  return httpTest({ type, url, timeout, slow, expect, rules }, request);
});
