/** The built-in requests of a handler's step. Each gives an array as long as its input, with `{ error }` for a failure. */
import { messageOf } from "../../base/errors.js";
import { MAX_REPLY_BYTES } from "../../base/limits.js";
import { basicAuth } from "../../net/exchange.js";
import { isOwnFailure } from "../../net/failure.js";
import { isBug } from "../../system/bugs.js";
import { withDeadline } from "../../system/deadline.js";
import { type Request, send } from "../checks/web/request.js";
import type { TestContext } from "../model/test.js";

/** The options of Node's `http.request` that apply here. */
export interface HttpOptions {
  protocol?: string;
  host?: string;
  hostname?: string;
  port?: number | string;
  path?: string;
  method?: string;
  headers?: Record<string, string>;
  auth?: string;
  rejectUnauthorized?: boolean;
}

export type Answer = string | { error: string };

function requestOf(options: HttpOptions | string, ownHost: string | undefined): Request {
  if (typeof options === "string") return { url: options };
  const { port, protocol = Number(port) === 443 ? "https:" : "http:", path = "/", method, headers, auth } = options;
  const host = options.hostname ?? options.host ?? ownHost ?? "localhost";
  const login = auth && { authorization: basicAuth(auth) };
  return {
    url: `${protocol}//${host}${port ? `:${port}` : ""}${path}`,
    method,
    headers: { ...login, ...headers },
    sslCheck: options.rejectUnauthorized,
  };
}

export async function httpBody(
  options: HttpOptions | string,
  ownHost: string | undefined,
  context: TestContext,
): Promise<string> {
  const { body, truncated } = await send({ ...requestOf(options, ownHost), limit: MAX_REPLY_BYTES }, context);
  if (truncated) throw new Error("The reply is larger than 2 MB");
  return String(body);
}

/** These commands are the config author's own shell lines, as the format has it. No value is put into them. */
export async function shellOutput(command: string, context: TestContext): Promise<string> {
  return (await withDeadline(context.timeout, context.signal, () => context.run(["sh", "-c", command]))).stdout;
}

function failedAnswer(error: unknown): Answer {
  if (isBug(error) || isOwnFailure(error)) throw error;
  return { error: messageOf(error) };
}

export function answers<T>(items: T[], ask: (item: T) => Promise<string>): Promise<Answer[]> {
  return Promise.all(items.map((item) => ask(item).catch(failedAnswer)));
}
