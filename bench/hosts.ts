/** Loopback hosts in a process of their own, so that they do not share an event loop with what is measured. */
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { CORS, delayed, reply, serve, withFavicon } from "../test/support/servers.js";

export interface HostOptions {
  count: number;
  delay: number;
  cors?: boolean;
  tls?: { key: string; cert: string };
}

const SELF = fileURLToPath(import.meta.url);

export async function withHosts<T>(options: HostOptions, use: (urls: string[]) => Promise<T>): Promise<T> {
  const child = fork(SELF, [JSON.stringify(options)]);
  try {
    const [urls] = await once(child, "message");
    return await use(urls);
  } finally {
    child.kill();
  }
}

if (process.argv[1] === SELF) {
  const { count, delay, cors, tls }: HostOptions = JSON.parse(process.argv[2] ?? "");
  const handler = delayed(delay, withFavicon(reply(200, "<p>ok</p>", cors ? CORS : {})));
  const servers = await Promise.all(Array.from({ length: count }, () => serve(handler, { tls })));
  setInterval(() => {
    for (const server of servers) server.requests.length = 0;
  }, 1000);
  process.on("disconnect", () => process.exit());
  process.send?.(servers.map(({ url }) => `${url}/`));
}
