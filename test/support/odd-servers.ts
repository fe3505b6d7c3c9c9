/** Throwaway servers that Node's own HTTP server could not play: raw bytes, and HTTP/2. */

import type { IncomingHttpHeaders } from "node:http2";
import { createSecureServer, type SecureServerOptions, type ServerHttp2Stream } from "node:http2";
import { createServer, type Socket } from "node:net";
import { createServer as createTLSServer, type TlsOptions } from "node:tls";
import { type Handler, listen } from "./servers.js";

/** Is given the first bytes of a request, as Latin-1. */
export type RawHandler = (socket: Socket, request: string) => unknown;
export type StreamHandler = (stream: ServerHttp2Stream, headers: IncomingHttpHeaders) => unknown;

/** Text counts as Latin-1, so that it can hold any byte. */
export function bytesOf(...parts: (string | Buffer)[]): Buffer {
  return Buffer.concat(parts.map((part) => (typeof part === "string" ? Buffer.from(part, "latin1") : part)));
}

/** Sends these bytes, and closes. */
export function sends(...parts: (string | Buffer)[]): RawHandler {
  return (socket) => socket.end(bytesOf(...parts));
}

/** Resolves to its URL. */
export async function serveRaw(handler: RawHandler, tls?: TlsOptions): Promise<string> {
  const accept = (socket: Socket): void => {
    socket.on("error", () => {});
    socket.once("data", (request) => handler(socket, request.toString("latin1")));
  };
  const { port } = await listen(tls ? createTLSServer(tls, accept) : createServer(accept));
  return `${tls ? "https" : "http"}://127.0.0.1:${port}`;
}

/** Speaks HTTP/1.1 too if there is a handler for that. Resolves to its URL. */
export async function serveHttp2(tls: SecureServerOptions, http2: StreamHandler, http1?: Handler): Promise<string> {
  const server = createSecureServer({ ...tls, allowHTTP1: Boolean(http1) });
  server.on("stream", (stream, headers) => {
    stream.on("error", () => {});
    http2(stream, headers);
  });
  if (http1) {
    server.on("request", (request, response) => {
      if (request.httpVersionMajor === 1) http1(request as never, response as never);
    });
  }
  return `https://127.0.0.1:${(await listen(server)).port}`;
}

export function streamReply(code: number, body: string | Buffer, headers: object = {}): StreamHandler {
  return (stream) => {
    stream.respond({ ":status": code, "content-type": "text/html", ...headers });
    stream.end(body);
  };
}
