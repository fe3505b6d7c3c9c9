import type { Resolver } from "node:dns/promises";
import { isIP, SocketAddress } from "node:net";
import { required } from "../../../fields/config-values.js";
import { choice, milliseconds, refuse, text, texts } from "../../../fields/values.js";
import { NetworkFailure } from "../../../net/failures/failure.js";
import { dnsFault, newResolver, requireResources } from "../../../net/names/dns-queries.js";
import { asciiHost, withoutTrailingDot } from "../../../net/names/host-name.js";
import { isBug } from "../../../system/bugs.js";
import { deadlineTimer } from "../../../system/deadline.js";
import { runningTime } from "../../../system/running-time.js";
import {
  type TestContext,
  type TestPlugin,
  type TestVerdict,
  testPlugin,
  testVerdict,
  unanswered,
  withSlow,
} from "../../model/test.js";

const FIELDS = {
  name: text,
  type: choice(["A", "AAAA", "CNAME", "MX", "NS", "PTR", "SRV", "TXT"]),
  server: texts,
  expect: texts,
  slow: milliseconds,
};

interface Question {
  name: string;
  type: string;
  server?: string[];
  expect: string[];
  slow?: number;
}

/** A server that has lost its own link answers SERVFAIL, so that too is no usable answer. */
const UNANSWERED = ["ECANCELLED", "ETIMEOUT", "ECONNREFUSED", "ESERVFAIL"];

const FAILURES: Record<string, string> = {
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

/** A name, an address or an SRV target, in the one spelling by which two of them are compared. */
function canonical(value: string): string {
  const [, host = value, port = ""] = /^([^:]+)(:\d+)$/.exec(value) ?? [];
  const ascii = asciiHost(host) ?? host.toLowerCase();
  if (isIP(ascii) === 6) return new SocketAddress({ address: ascii, family: "ipv6" }).address;
  return withoutTrailingDot(ascii) + port;
}

function requireValidServers(servers: string[] | undefined): void {
  try {
    if (servers) newResolver(servers);
  } catch {
    refuse('"server" must be an IP address, with an optional port');
  }
}

/** The library does not say which of several servers answered. */
function onlyAddressOf(resolver: Resolver): string | undefined {
  const [server, ...others] = resolver.getServers();
  if (!server || others.length > 0) return undefined;
  return isIP(server) ? server : asciiHost(server.replace(/:\d+$/, ""));
}

function judge({ name, type, expect }: Question, values: string[]): TestVerdict {
  const plain = (value: string): string => (type === "TXT" ? value : canonical(value));
  const missing = expect.filter((value) => !values.map(plain).includes(plain(value)));
  const message = `${name} has ${type} ${values.join(", ") || "nothing"}`;
  if (values.length > 0 && missing.length === 0) return testVerdict("online", "ok", message, { values });
  return testVerdict("offline", "wrong-record", `${message}, and not ${missing.join(", ") || "a record"}`, { values });
}

/** Rejects with a `NetworkFailure` when no server gives a usable answer. */
async function ask(question: Question, context: TestContext): Promise<TestVerdict> {
  const { name, type, server, slow } = question;
  // A name such as 10.0 is a name here, and not a short form of an address.
  const asciiName = /^[ -~]*$/.test(name) ? name : (asciiHost(name) ?? name);
  requireResources();
  const resolver = newResolver(server);
  const address = onlyAddressOf(resolver);
  const started = runningTime();
  const stopTimer = deadlineTimer(context.timeout, () => resolver.cancel());
  context.signal.addEventListener("abort", () => resolver.cancel());
  try {
    const records = (await resolver.resolve(asciiName, type)) as unknown[];
    const ms = Math.round(runningTime() - started);
    return { ...withSlow(judge(question, records.map(textOf)), ms, slow), address };
  } catch (error) {
    if (isBug(error)) throw error;
    const { code = "" } = error as NodeJS.ErrnoException;
    requireResources(code);
    const message = `DNS lookup of ${name} failed: ${FAILURES[code] ?? dnsFault(code)}`;
    if (UNANSWERED.includes(code)) throw new NetworkFailure("dns", message);
    return { ...testVerdict("offline", "dns", message), address };
  } finally {
    stopTimer();
  }
}

export const dns: TestPlugin = testPlugin({ runsCommands: false }, FIELDS, (data) => {
  const { type = "A", expect = [], server, slow } = data;
  const question = { name: required(data.name, "name"), type, expect, server, slow };
  requireValidServers(server);
  return {
    run(context) {
      context.log("REQUEST", `DNS ${type} ${question.name}`);
      return ask(question, context).catch(unanswered);
    },
  };
});
