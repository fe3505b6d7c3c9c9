/** An HTTP request as a new visitor would make it, with redirects followed, and with bounded time and memory. */
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import { TLSSocket } from "node:tls";
import { constants, createBrotliDecompress, createUnzip } from "node:zlib";
import { isHTTP, parseURL } from "../base/urls.js";
import { deadlineTimer } from "../system/deadline.js";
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

async function readBody(response: IncomingMessage, { limit = 0, enough }: HttpRequest): Promise<Buffer> {
  const encoding = String(response.headers["content-encoding"]).toLowerCase();
  // As in browsers, a body that is empty or cut short is no error.
  const decoder =
    encoding === "br"
      ? createBrotliDecompress({ finishFlush: constants.BROTLI_OPERATION_FLUSH })
      : /gzip|deflate/.test(encoding)
        ? createUnzip({ finishFlush: constants.Z_SYNC_FLUSH })
        : undefined;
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
  return (socket instanceof TLSSocket && Date.parse(socket.getPeerX509Certificate()?.validTo ?? "")) || undefined;
}

async function follow(request: HttpRequest, sockets: Sockets): Promise<Omit<HttpResponse, "ms">> {
  const { redirects = 20, limit = 0, sslCheck = true } = request;
  let url = new URL(request.url);
  let { method = "GET", body } = request;
  let headers: Record<string, string> = {
    "user-agent": "crowd-status",
    accept: "*/*",
    ...loginHeader("authorization", url),
  };
  for (const [name, value] of Object.entries(request.headers ?? {})) headers[name.toLowerCase()] = value;
  let certificateExpires: number | undefined;
  const hops: Hop[] = [];

  for (;;) {
    const proxy = request.proxy?.(url);
    const response = await exchange({
      url,
      method,
      headers,
      body,
      sslCheck,
      proxy: proxy ? new URL(proxy) : undefined,
      opened: sockets.add,
    });
    certificateExpires ??= expiryOf(response);
    hops.push({ url: url.href, headers: response.headers });

    const code = response.statusCode ?? 0;
    const location = redirects > 0 && REDIRECTS.includes(code) && response.headers.location;
    if (!location) {
      const bytes = limit ? await readBody(response, request) : undefined;
      return {
        url: url.href,
        headers: response.headers,
        code,
        body: bytes,
        truncated: (bytes?.length ?? 0) > limit,
        hops,
        certificateExpires,
      };
    }
    sockets.close();
    const next = parseURL(Buffer.from(location, "latin1").toString(), url.href);
    if (!next || !isHTTP(next.href))
      throw new NetworkFailure("redirects", "A redirect to something other than http(s)");
    if (hops.length > redirects) throw new NetworkFailure("redirects", "Too many redirects");
    const upgraded = next.host === url.host && next.protocol === "https:";
    if (next.origin !== url.origin && !upgraded)
      headers = Object.fromEntries(Object.entries(headers).filter(([name]) => HARMLESS.test(name)));
    if ((code === 303 && method !== "HEAD") || (code < 303 && method === "POST")) [method, body] = ["GET", undefined];
    url = next;
  }
}

/** Rejects with a `NetworkFailure`, or with the signal's reason. */
export function httpRequest(request: HttpRequest): Promise<HttpResponse> {
  const { signal, timeout } = request;
  const started = performance.now();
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
        resolve({ ...response, ms: performance.now() - started });
        end();
      },
      (error) => fail(networkFailure(error)),
    );
  });
}
