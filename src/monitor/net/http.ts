/** One HTTP request on a connection of its own, as a new visitor would make it, with bounded time and memory. */
import type { Readable } from "node:stream";
import type { TLSSocket } from "node:tls";
import { createBrotliDecompress, createUnzip } from "node:zlib";
import { buildConnector, Client, type Dispatcher, ProxyAgent } from "undici";
import { isHTTP, parseURL } from "../../list/urls.js";
import { NetworkFailure, networkFailure } from "./failure.js";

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
  /** When the first certificate on the way expires. Not known through a proxy. */
  certificateExpires?: number;
  ms: number;
}

/** Headers that may follow a redirect to another origin. Any other may be a secret. */
const HARMLESS = /^(accept|accept-language|cache-control|content-type|origin|user-agent)$/;

// A resumed TLS session would skip the certificate, so none is kept. The deadline is ours, not undici's.
const connectors = [false, true].map((rejectUnauthorized) =>
  buildConnector({ rejectUnauthorized, maxCachedSessions: 0, timeout: 0 }),
);

function dispatcherFor(url: URL, request: HttpRequest, onSocket: (socket: TLSSocket) => void): Dispatcher {
  const rejectUnauthorized = request.sslCheck ?? true;
  const timeouts = { headersTimeout: 0, bodyTimeout: 0 };
  const uri = request.proxy?.(url);
  // Plain http goes to a proxy as a request for the full URL, since most allow a tunnel only to port 443.
  if (uri)
    return new ProxyAgent({
      uri,
      proxyTunnel: false,
      requestTls: { rejectUnauthorized },
      connectTimeout: request.timeout,
      ...timeouts,
    });
  const connect: buildConnector.connector = (options, callback) => {
    onSocket(
      (connectors[Number(rejectUnauthorized)] as buildConnector.connector)(options, callback) as unknown as TLSSocket,
    );
  };
  return new Client(url.origin, { connect, ...timeouts });
}

async function readBody(response: Dispatcher.ResponseData, { limit = 0, enough }: HttpRequest): Promise<Buffer> {
  const encoding = String(response.headers["content-encoding"]);
  const decoder =
    encoding === "br" ? createBrotliDecompress() : /gzip|deflate/.test(encoding) ? createUnzip() : undefined;
  const stream: Readable = decoder
    ? response.body.on("error", (error) => decoder.destroy(error)).pipe(decoder)
    : response.body;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > limit || enough?.(chunk)) break;
  }
  return Buffer.concat(chunks);
}

function basicAuth({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { authorization: `Basic ${Buffer.from(unescapeAll(`${username}:${password}`)).toString("base64")}` };
}

function unescapeAll(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

async function follow(
  request: HttpRequest,
  connection: { close?: () => void; ended: boolean },
): Promise<Omit<HttpResponse, "ms">> {
  let url = new URL(request.url);
  let { method = "GET", body } = request;
  const own = Object.entries(request.headers ?? {}).map(([name, value]) => [name.toLowerCase(), value]);
  let headers: Record<string, string> = {
    "user-agent": "crowd-status",
    accept: "*/*",
    ...basicAuth(url),
    ...Object.fromEntries(own),
  };
  let certificateExpires: number | undefined;
  const hops: Hop[] = [];

  while (!connection.ended) {
    let socket: TLSSocket | undefined;
    const dispatcher = dispatcherFor(url, request, (opened) => {
      socket = opened;
      opened.once("secureConnect", () => {
        certificateExpires ??= Date.parse(opened.getPeerCertificate().valid_to) || undefined;
      });
    });
    connection.close = () => {
      dispatcher.destroy().catch(() => {});
      // One that is still connecting is not the dispatcher's yet.
      socket?.destroy();
    };
    const response = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers,
      body,
      reset: true,
    });
    response.body.on("error", () => {});
    const hop = { url: url.href, headers: response.headers };
    hops.push(hop);

    const code = response.statusCode;
    const location = [301, 302, 303, 307, 308].includes(code) && request.redirects !== 0 && response.headers.location;
    if (!location) {
      const bytes = request.limit ? await readBody(response, request) : undefined;
      return {
        ...hop,
        code,
        body: bytes,
        truncated: (bytes?.length ?? 0) > (request.limit ?? 0),
        hops,
        certificateExpires,
      };
    }
    connection.close();
    const next = parseURL(String(location), url.href);
    if (!next || !isHTTP(next.href))
      throw new NetworkFailure("redirects", "A redirect to something other than http(s)");
    if (hops.length > (request.redirects ?? 20)) throw new NetworkFailure("redirects", "Too many redirects");
    const upgraded = next.host === url.host && next.protocol === "https:";
    if (next.origin !== url.origin && !upgraded)
      headers = Object.fromEntries(Object.entries(headers).filter(([name]) => HARMLESS.test(name)));
    if ((code === 303 && method !== "HEAD") || (code < 303 && method === "POST")) [method, body] = ["GET", undefined];
    url = next;
  }
  throw new NetworkFailure("timeout", "Cancelled");
}

/** Rejects with a `NetworkFailure`, or with the signal's reason. */
export function httpRequest(request: HttpRequest): Promise<HttpResponse> {
  const { signal, timeout } = request;
  const started = performance.now();
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const connection: { close?: () => void; ended: boolean } = { ended: false };
    const end = (): void => {
      connection.ended = true;
      clearTimeout(timer);
      signal?.removeEventListener("abort", cancel);
      connection.close?.();
    };
    const fail = (error: unknown): void => {
      reject(error);
      end();
    };
    const cancel = (): void => fail(signal?.reason);
    const timer = setTimeout(() => fail(new NetworkFailure("timeout", `No answer within ${timeout} ms`)), timeout);
    signal?.addEventListener("abort", cancel);
    follow(request, connection).then(
      (response) => {
        resolve({ ...response, ms: performance.now() - started });
        end();
      },
      (error) => fail(networkFailure(error)),
    );
  });
}
