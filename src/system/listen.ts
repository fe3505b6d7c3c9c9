import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { ReadError } from "../base/errors.js";

export interface Listening {
  /** Ends in a slash. */
  url: string;
  close(): Promise<void>;
}

export type Responder = (request: Request, bindings: HttpBindings) => Response | Promise<Response>;

const CAUSES: Record<string, string> = {
  EADDRINUSE: "the port is in use",
  EACCES: "no permission for that port",
  EADDRNOTAVAIL: "that is not an address of this machine",
};

export async function listen(respond: Responder, port: number, host: string): Promise<Listening> {
  const listener = getRequestListener((request, bindings) => respond(request, bindings as HttpBindings), {
    overrideGlobalObjects: false,
  });
  const server = createServer(listener);
  await once(server.listen(port, host), "listening").catch(({ code, message }) => {
    throw new ReadError(`Cannot listen on ${host}:${port}: ${CAUSES[code] ?? message}`);
  });
  const name = /^(0\.0\.0\.0|::)$/.test(host) ? "127.0.0.1" : host.includes(":") ? `[${host}]` : host;
  return {
    url: `http://${name}:${(server.address() as AddressInfo).port}/`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
