/** The one way in which a connection is opened. */
import { once } from "node:events";
import { request } from "node:http";
import { connect, isIP, type Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { connect as connectTLS } from "node:tls";
import type { SeenCertificate } from "./certificates.js";
import { NetworkFailure, networkFailure } from "./failure.js";
import { secureContextFor, type TlsIdentity } from "./tls-identity.js";

export interface TlsOptions {
  /** The name to ask for and to verify, when it is not `host`. */
  servername?: string;
  verify: boolean;
  alpn?: string[];
  identity?: TlsIdentity;
}

export interface ConnectionRequest {
  /** A name or an address, as people write it: international, with a trailing dot, or in brackets. */
  host: string;
  port: number;
  /** Ends the attempt, and later destroys the socket. */
  signal: AbortSignal;
  tls?: TlsOptions;
  /** An HTTP(S) proxy to CONNECT through. */
  tunnel?: URL;
}

export interface Connection {
  socket: Socket;
  /** The IP address that answered. Absent through a proxy. */
  address?: string;
  /** What ALPN agreed on. */
  protocol?: string;
  /** The verified chain. Empty without TLS, or without verification. */
  certificates: SeenCertificate[];
}

function bare(host: string): string {
  return host.replace(/^\[|\]$/g, "");
}

async function ready<S extends Socket>(socket: S, event: string, signal: AbortSignal): Promise<S> {
  socket.on("error", () => {});
  signal.addEventListener("abort", () => socket.destroy());
  await once(socket, event, { signal });
  return socket;
}

/** Connects to a proxy itself, for a request that it is to forward. Any failure is of the kind `proxy` or `exhausted`. */
export async function openProxy(proxy: URL, signal: AbortSignal): Promise<Socket> {
  const isSecure = proxy.protocol === "https:";
  const port = Number(proxy.port) || (isSecure ? 443 : 80);
  const tls = isSecure ? { verify: true } : undefined;
  try {
    return (await openConnection({ host: proxy.hostname, port, signal, tls })).socket;
  } catch (error) {
    signal.throwIfAborted();
    throw new NetworkFailure("proxy", `The proxy cannot be reached: ${networkFailure(error).message}`);
  }
}

async function openTunnel({ host, port, signal }: ConnectionRequest, proxy: URL): Promise<Socket> {
  const socket = await openProxy(proxy, signal);
  const path = `${host}:${port}`;
  const login = Buffer.from(percentDecode(`${proxy.username}:${proxy.password}`)).toString("base64");
  const headers = { host: path, ...(proxy.username && { "proxy-authorization": `Basic ${login}` }) };
  const asked = request({ method: "CONNECT", path, headers, createConnection: () => socket }).end();
  const [{ statusCode }] = await once(asked, "connect", { signal });
  if (statusCode === 200) return socket;
  throw new NetworkFailure(statusCode >= 500 ? "unreachable" : "proxy", `The proxy answered HTTP ${statusCode}`);
}

/** Rejects with a `NetworkFailure`, or with the signal's reason. */
export async function openConnection(wanted: ConnectionRequest): Promise<Connection> {
  const { port, signal, tls, tunnel } = wanted;
  const host = bare(wanted.host);
  try {
    signal.throwIfAborted();
    const plain = tunnel ? await openTunnel(wanted, tunnel) : await ready(connect({ host, port }), "connect", signal);
    const address = tunnel ? undefined : plain.remoteAddress;
    if (!tls) return { socket: plain, address, certificates: [] };
    const name = bare(tls.servername ?? host).replace(/\.$/, "");
    const socket = connectTLS({
      socket: plain,
      host: name,
      servername: isIP(name) ? undefined : name,
      secureContext: secureContextFor(tls.identity),
      rejectUnauthorized: tls.verify,
      ALPNProtocols: tls.alpn,
    });
    await ready(socket, "secureConnect", signal);
    return { socket, address, protocol: socket.alpnProtocol || undefined, certificates: [] };
  } catch (error) {
    signal.throwIfAborted();
    throw networkFailure(error);
  }
}
