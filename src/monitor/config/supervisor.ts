/** Translates sites-supervisor's two files into cases, alerters and a store, with that program's defaults. */

import { shortHash } from "../../base/hash.js";
import { didYouMean, slug, uniqueNames } from "../../base/names.js";
import { quote } from "../../base/text.js";
import { MINUTE, SECOND } from "../../base/time.js";
import { isRecord } from "../../base/values.js";
import { exactText, httpURL, nested, port, span } from "../../fields/config-values.js";
import { type Read, readFields, readValue } from "../../fields/fields.js";
import { anything, array, flag, object, text } from "../../fields/values.js";
import { type Origin, within } from "../model/plugin.js";
import { inlineOrFile } from "./file.js";
import type { RawCase } from "./raw-case.js";
import type { Definition } from "./sinks.js";

export const supervisorFiles = nested({ configuration: anything, services: anything });

export interface Supervised {
  drafts: RawCase[];
  alerters: [name: string, Definition][];
  stores: Definition[];
}

type Parameters = Record<string, unknown>;

interface Component {
  /** The last part of its class name. */
  kind: string;
  parameters: Parameters;
  origin: Origin;
}

const REFERENCE = { name: text, parameters: object };
const SERVICE = {
  uri: httpURL,
  app: text,
  env: text,
  frequencyMinutes: span(MINUTE),
  timeOutSeconds: span(SECOND),
  tester: nested(REFERENCE),
  alerters: array,
};
const NO_CACHE = { "Cache-Control": "no-cache, no-store, must-revalidate" };

/** From an alerter's global and per-service parameters to ours. Keys that are passed on are checked there. */
const ALERTERS: Record<string, (parameters: Parameters, origin: Origin) => Parameters> = {
  LogAlerter: (parameters) => ({ type: "log", ...parameters }),
  TeamsAlerter: ({ hook, ...rest }) => ({ type: "teams", url: hook, ...rest }),
  EMailAlerter({ secured: given, ...rest }, { place }) {
    const secured = readValue(flag, given ?? Number(rest.port) === 587, place.at("secured"));
    // A password is never sent in the clear, so a login needs STARTTLS even when `secured` is off.
    const security = secured && Number(rest.port) === 465 ? "tls" : secured || rest.user ? "starttls" : "optional";
    return { type: "email", subject: "supervisor", security, port: secured ? 587 : 25, ...rest };
  },
};

function readComponent(raw: unknown, kinds: string[], origin: Origin): Component {
  const { class: name = "", parameters = {} } = readFields(
    { class: text, parameters: object },
    raw,
    origin.place,
    "error",
  );
  const kind = name.slice(name.lastIndexOf(".") + 1);
  if (!kinds.includes(kind))
    origin.place.at("class").error(`${quote(name)} is not one of ${kinds.join(", ")}${didYouMean(kind, kinds)}`);
  origin.secrets.collect(parameters);
  return { kind, parameters, origin: within(origin, "parameters") };
}

function readComponents(raw: Parameters | undefined, kinds: string[], origin: Origin): Map<string, Component> {
  return new Map(
    Object.entries(raw ?? {}).map(([name, value]) => [name, readComponent(value, kinds, within(origin, name))]),
  );
}

function lookUp(
  components: Map<string, Component>,
  name: string | undefined,
  { place }: Origin,
): Component | undefined {
  return (
    components.get(name ?? "") ??
    place.error(
      name ? `the configuration has no ${quote(name)}${didYouMean(name, components.keys())}` : '"name" is missing',
    )
  );
}

function storeOf({ parameters, origin }: Component): Definition {
  const {
    host = "127.0.0.1",
    port: number = 8086,
    ...rest
  } = readFields(
    { host: text, port, database: text, user: text, password: exactText },
    parameters,
    origin.place,
    "error",
  );
  return [{ type: "influx", url: `http://${host}:${number}`, ...rest }, origin];
}

export async function readSupervisor(files: ReturnType<typeof supervisorFiles>, from: Origin): Promise<Supervised> {
  if (!files.configuration || !files.services) from.place.error('needs "configuration" and "services"');
  const [global, list] = [
    await inlineOrFile(files.configuration, within(from, "configuration")),
    await inlineOrFile(files.services, within(from, "services")),
  ];
  const parts = readFields(
    { database: object, alerters: object, testers: object },
    global.value,
    global.origin.place,
    "error",
  );
  const testers = readComponents(parts.testers, ["BasicHttpTester"], within(global.origin, "testers"));
  const channels = readComponents(parts.alerters, Object.keys(ALERTERS), within(global.origin, "alerters"));
  const stores = parts.database
    ? [storeOf(readComponent(parts.database, ["Influx"], within(global.origin, "database")))]
    : [];
  const found: Supervised = {
    drafts: [{ name: "services", fields: { title: "Services" }, origin: from }],
    alerters: [],
    stores,
  };
  const [unique, uris] = [uniqueNames(), new Set<string>()];

  /** Each service gets alerters of its own, since recipients and hooks are set per service. */
  const alertersOf = ({ alerters = [] }: Read<typeof SERVICE>, owner: string, top: Origin): string[] =>
    alerters.flatMap((raw, index) => {
      const origin = within(top, "alerters", index);
      const { name, parameters } = readFields(REFERENCE, raw, origin.place, "error");
      const channel = lookUp(channels, name, origin);
      const translate = channel && ALERTERS[channel.kind];
      if (!channel || !translate) return [];
      const own = unique(`${name} for ${owner}`);
      found.alerters.push([own, [translate({ ...channel.parameters, ...parameters }, channel.origin), origin]]);
      return own;
    });

  for (const [index, raw] of (
    readFields({ services: array }, list.value, list.origin.place, "error").services ?? []
  ).entries()) {
    const origin = within(list.origin, "services", index);
    const service = readFields(SERVICE, raw, origin.place, "error");
    const { uri, app, env } = service;
    // A tester that could not be read has been reported already.
    const tester =
      "tester" in service && !service.tester
        ? undefined
        : lookUp(testers, service.tester?.name, within(origin, "tester"));
    if (!("uri" in service)) origin.place.error('"uri" is missing');
    if (!uri || !tester) continue;
    if (uris.size === uris.add(uri).size) origin.place.error("has the same uri as an earlier service");
    const name = unique(`services.${slug([app ?? new URL(uri).hostname, env].join(" "))}`);
    const { headers, ...parameters } = { ...tester.parameters, ...service.tester?.parameters };
    const data = {
      url: uri,
      expect: { status: 200 },
      ...parameters,
      headers: { ...NO_CACHE, ...(isRecord(headers) && headers) },
    };
    const timing = { interval: service.frequencyMinutes || 5 * MINUTE, timeout: service.timeOutSeconds || 30 * SECOND };
    const title = app && (env ? `${app} (${env})` : app);
    const fields = {
      title,
      test: "web/http",
      tags: [app, env].filter((tag) => tag !== undefined),
      data,
      ...timing,
      alerts: { to: alertersOf(service, name, origin), after: 1 },
    };
    found.drafts.push({ name, key: `service:${shortHash(uri)}`, service: { app, env }, fields, origin });
  }
  return found;
}
