import { Resolver } from "node:dns/promises";
import { required } from "../../../fields/config-values.js";
import { choice, milliseconds, refuse, text, texts } from "../../../fields/values.js";
import { deadlineTimer } from "../../../system/deadline.js";
import { type TestPlugin, testPlugin, testVerdict, withSlow } from "../../model/test.js";

const FIELDS = {
  name: text,
  type: choice(["A", "AAAA", "CNAME", "MX", "NS", "PTR", "SRV", "TXT"]),
  server: texts,
  expect: texts,
  slow: milliseconds,
};

const FAILURES: Record<string, string> = {
  ENOTFOUND: "no such name",
  ENODATA: "no record of that type",
  ECANCELLED: "no answer in time",
  ETIMEOUT: "no answer in time",
  ECONNREFUSED: "the server cannot be reached",
};

function textOf(record: unknown): string {
  if (typeof record === "string") return record;
  // A long TXT record comes in pieces.
  if (Array.isArray(record)) return record.join("");
  const { exchange, name, port } = record as { exchange?: string; name?: string; port?: number };
  return exchange ?? `${name}:${port}`;
}

function resolverFor(servers: string[] | undefined): Resolver {
  const resolver = new Resolver();
  try {
    if (servers) resolver.setServers(servers);
  } catch {
    refuse('"server" must be an IP address, with an optional port');
  }
  return resolver;
}

export const dns: TestPlugin = testPlugin(
  { runsCommands: false },
  FIELDS,
  ({ name: given, type = "A", server, expect = [], slow }) => {
    const name = required(given, "name");
    const plain = (value: string): string => (type === "TXT" ? value : value.toLowerCase().replace(/\.$/, ""));
    resolverFor(server);
    return {
      async run(context) {
        const resolver = resolverFor(server);
        const started = performance.now();
        const stopTimer = deadlineTimer(context.timeout, () => resolver.cancel());
        context.signal.addEventListener("abort", () => resolver.cancel());
        context.log("REQUEST", `DNS ${type} ${name}`);
        try {
          const values = ((await resolver.resolve(name, type)) as unknown[]).map(textOf);
          const missing = expect.filter((value) => !values.map(plain).includes(plain(value)));
          const message = `${name} has ${type} ${values.join(", ") || "nothing"}`;
          if (missing.length || !values.length)
            return testVerdict("offline", "wrong-record", `${message}, and not ${missing.join(", ") || "a record"}`, {
              values,
            });
          return withSlow(
            testVerdict("online", "ok", message, { values }),
            Math.round(performance.now() - started),
            slow,
          );
        } catch (error) {
          const { code = "" } = error as NodeJS.ErrnoException;
          return testVerdict("offline", "dns", `DNS lookup of ${name} failed: ${FAILURES[code] ?? code}`);
        } finally {
          stopTimer();
        }
      },
    };
  },
);
