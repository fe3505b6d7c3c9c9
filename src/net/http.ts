/** An HTTP request as a new visitor would make it, with redirects followed, and with bounded time and memory. */
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Readable, Transform } from "node:stream";
import { TLSSocket } from "node:tls";
import { constants, createBrotliDecompress, createUnzip } from "node:zlib";
import { isHTTP, parseURL } from "../base/urls.js";
import { deadlineTimer } from "../system/deadline.js";
import { runningTime } from "../system/running-time.js";
import type { Exchange } from "./exchange.js";
import { exchange, loginHeader } from "./exchange.js";
import { NetworkFailure, networkFailure, timedOut } from "./failure.js";

export type HeaderMap = Record<string, string | string[] | undefined>;

export interface HttpRequest {
  url: string;
  method?: string;
  headers?: Record<string, string>;
  body?: string;
  /** Milliseconds for everything: redirects and the body too. */
  timeout: number;
  signal?: AbortSignal;
  /** How many redirects to follow. With 0, a redirect is the response. Default 20, as in browsers. */
  redirects?: number;
  /** The proxy for a URL, if any. */
  proxy?: (url: URL) => string | undefined;
  /** False accepts any certificate. */
  sslCheck?: boolean;
  /** How many bytes of the body to read. Default none. */
  limit?: number;
  /** Ends the reading early. */
  enough?: (chunk: Uint8Array) => boolean;
}

/** A URL, and the way to it. */
export type Endpoint = Pick<HttpRequest, "url" | "proxy">;

export interface Hop {
  url: string;
  headers: HeaderMap;
}

export interface HttpResponse extends Hop {
  code: number;
  body?: Uint8Array;
  truncated: boolean;
  /** Every response on the way, this one last. */
  hops: Hop[];
  /** When the first certificate on the way expires. */
  certificateExpires?: number;
  ms: number;
}

/** Headers that may follow a redirect to another origin. Any other may be a secret. */
const HARMLESS = /^(accept|accept-language|cache-control|content-type|origin|user-agent)$/;

const REDIRECTS = [301, 302, 303, 307, 308];

/** The sockets of one request. */
class Sockets {
  #open: Socket[] = [];
  #ended = false;

  readonly add = (socket: Socket): void => {
    this.#open.push(socket.on("error", () => {}));
    if (this.#ended) this.close();
  };

  close(): void {
    for (const socket of this.#open.splice(0)) socket.destroy();
  }

  /** Closes those to come as well. */
  end(): void {
    this.#ended = true;
    this.close();
  }
}

/** As in browsers, a compressed body that is empty or cut short is no error. */
function decoderFor({ headers }: IncomingMessage): Transform | undefined {
  const encoding = String(headers["content-encoding"]).toLowerCase();
  if (encoding === "br") return createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH });
  if (/gzip|deflate/.test(encoding)) return createUnzip({ finishFlush: constants.Z_SYNC_FLUSH });
  return undefined;
}

async function readBody(response: IncomingMessage, { limit = 0, enough }: HttpRequest): Promise<Buffer> {
  const decoder = decoderFor(response);
  const stream: Readable = decoder ? response.on("error", (error) => decoder.destroy(error)).pipe(decoder) : response;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit || enough?.(chunk)) break;
  }
  return Buffer.concat(chunks);
}

function expiryOf({ socket }: IncomingMessage): number | undefined {
  const validTo = socket instanceof TLSSocket ? socket.getPeerX509Certificate()?.validTo : undefined;
  return validTo ? Date.parse(validTo) : undefined;
}

/** What may change from one request to the next as redirects are followed. */
type Step = Pick<Exchange, "url" | "method" | "headers" | "body">;

function firstStep({ url: href, method = "GET", headers: given = {}, body }: HttpRequest): Step {
  const url = new URL(href);
  const headers: Step["headers"] = {
    "user-agent": "crowd-status",
    accept: "*/*",
    ...loginHeader("authorization", url),
  };
  for (const [name, value] of Object.entries(given)) headers[name.toLowerCase()] = value;
  return { url, method, headers, body };
}

function redirected(step: Step, code: number, location: string): Step {
  // Node reads headers as Latin-1, and servers write a Location in UTF-8.
  const url = parseURL(Buffer.from(location, "latin1").toString(), step.url.href);
  if (!url || !isHTTP(url.href)) throw new NetworkFailure("redirects", "A redirect to something other than http(s)");
  const isUpgrade = url.host === step.url.host && url.protocol === "https:";
  const staysHome = url.origin === step.url.origin || isUpgrade;
  const headers = Object.fromEntries(Object.entries(step.headers).filter(([name]) => staysHome || HARMLESS.test(name)));
  const becomesGet = code === 303 ? step.method !== "HEAD" : code < 303 && step.method === "POST";
  return becomesGet ? { url, headers, method: "GET" } : { ...step, url, headers };
}

async function follow(request: HttpRequest, sockets: Sockets): Promise<Omit<HttpResponse, "ms">> {
  const { redirects = 20, limit = 0, sslCheck = true } = request;
  const hops: Hop[] = [];
  let step = firstStep(request);
  let certificateExpires: number | undefined;

  while (hops.length <= redirects) {
    const proxy = request.proxy?.(step.url);
    const response = await exchange({
      ...step,
      sslCheck,
      proxy: proxy ? new URL(proxy) : undefined,
      opened: sockets.add,
    });
    const hop = { url: step.url.href, headers: response.headers };
    hops.push(hop);
    certificateExpires ??= expiryOf(response);

    const code = response.statusCode ?? 0;
    const { location } = response.headers;
    if (redirects === 0 || !REDIRECTS.includes(code) || !location) {
      const body = limit ? await readBody(response, request) : undefined;
      return { ...hop, code, body, truncated: (body?.length ?? 0) > limit, hops, certificateExpires };
    }
    sockets.close();
    step = redirected(step, code, location);
  }
  throw new NetworkFailure("redirects", "Too many redirects");
}

/** Rejects with a `NetworkFailure`, or with the signal's reason. */
export function httpRequest(request: HttpRequest): Promise<HttpResponse> {
  const { signal, timeout } = request;
  const started = runningTime();
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const sockets = new Sockets();
    const end = (): void => {
      stopTimer();
      signal?.removeEventListener("abort", cancel);
      sockets.end();
    };
    const fail = (error: unknown): void => {
      reject(error);
      end();
    };
    const cancel = (): void => fail(signal?.reason);
    const stopTimer = deadlineTimer(timeout, () => fail(timedOut(timeout)));
    signal?.addEventListener("abort", cancel);
    follow(request, sockets).then(
      (response) => {
        resolve({ ...response, ms: runningTime() - started });
        end();
      },
      (error) => fail(networkFailure(error)),
    );
  });
}
