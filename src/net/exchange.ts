/**
 * One request and its response's head, on a new connection. This is `node:http` with no agent, which takes 40 % less
 * time and half the memory of undici when no connection is reused.
 */
import { type ClientRequest, request as httpRequest, type IncomingMessage, type RequestOptions } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { connect as connectTLS, createSecureContext, type SecureContext } from "node:tls";
import { NetworkFailure } from "./failure.js";

export interface Exchange {
  url: URL;
  method: string;
  /** With names in lower case. */
  headers: Record<string, string>;
  body?: string;
  proxy?: URL;
  sslCheck: boolean;
  /** Is given every socket that is opened, for the caller to close. */
  opened(socket: Socket): void;
}

/** Browsers take far more than Node's 16 kB. */
const MAX_HEADER_BYTES = 256 * 1024;

let secureContext: SecureContext | undefined;

/** From a user and a password, or from both with a colon between. */
export function basicAuth(...login: string[]): string {
  return `Basic ${Buffer.from(login.join(":")).toString("base64")}`;
}

/** The header for a URL's own user and password, if it has them. */
export function loginHeader(name: string, { username, password }: URL): Record<string, string> {
  return username || password ? { [name]: basicAuth(percentDecode(username), percentDecode(password)) } : {};
}

function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

function open(url: URL, rejectUnauthorized: boolean, { opened }: Exchange, tunnel?: Socket): Socket {
  const address = { host: url.hostname.replace(/^\[|\]$/g, ""), port: portOf(url) };
  if (url.protocol === "https:") secureContext ??= createSecureContext();
  const servername = isIP(address.host) ? undefined : address.host.replace(/\.$/, "");
  const socket =
    url.protocol === "https:"
      ? connectTLS({ ...address, socket: tunnel, servername, secureContext, rejectUnauthorized })
      : connect(address);
  opened(socket);
  return socket;
}

function send(
  socket: Socket,
  options: RequestOptions,
  event: "response" | "connect",
  body?: string,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request: ClientRequest = httpRequest({
      ...options,
      createConnection: () => socket,
      setHost: false,
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    request.on(event, resolve).on("upgrade", resolve).on("error", reject).end(body);
  });
}

/** A 5xx is the proxy's word that the service does not answer. Anything else is about the proxy. */
function proxyRefusal(code: number): NetworkFailure {
  return new NetworkFailure(code >= 500 ? "unreachable" : "proxy", `The proxy answered HTTP ${code}`);
}

async function viaProxy(exchange: Exchange, proxy: URL, options: RequestOptions): Promise<IncomingMessage> {
  const { url, body, sslCheck } = exchange;
  const login = loginHeader("proxy-authorization", proxy);
  const socket = open(proxy, true, exchange);
  await new Promise((resolve, reject) => socket.once("connect", resolve).once("error", reject)).catch(({ code }) => {
    throw new NetworkFailure("proxy", `The proxy cannot be reached (${code})`);
  });
  // Most proxies allow a tunnel only to port 443, so plain http goes as a request for the whole URL.
  if (url.protocol === "http:") {
    const headers = { ...options.headers, ...login };
    const answer = await send(socket, { ...options, path: url.origin + options.path, headers }, "response", body);
    if (answer.statusCode === 407) throw proxyRefusal(407);
    return answer;
  }
  const authority = `${url.hostname}:${portOf(url)}`;
  const headers = { host: authority, ...login };
  const { statusCode = 0 } = await send(socket, { method: "CONNECT", path: authority, headers }, "connect");
  if (statusCode !== 200) throw proxyRefusal(statusCode);
  return send(open(url, sslCheck, exchange, socket), options, "response", body);
}

export function exchange(request: Exchange): Promise<IncomingMessage> {
  const { url, method, body, proxy, sslCheck } = request;
  const length = body === undefined ? undefined : { "content-length": String(Buffer.byteLength(body)) };
  const options = {
    method,
    path: url.pathname + url.search,
    headers: { host: url.host, ...length, ...request.headers, connection: "close" },
  };
  return proxy ? viaProxy(request, proxy, options) : send(open(url, sslCheck, request), options, "response", body);
}
