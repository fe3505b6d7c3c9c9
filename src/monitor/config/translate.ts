import { hostname } from "node:os";
import { nearest } from "../../base/names.js";
import { isRecord } from "../../base/values.js";
import { described, httpURL } from "../../fields/config-values.js";
import { readFields } from "../../fields/fields.js";
import { anything, array, object, refuse, text } from "../../fields/values.js";
import type { Origin, UserFunction } from "../model/plugin.js";
import { within } from "../model/plugin.js";
import { access } from "./access.js";
import type { Definitions } from "./app-function.js";
import { runAppFunction } from "./app-function.js";
import { overlay, readCases } from "./cases.js";
import { translateClusters } from "./clusters.js";
import type { Config } from "./config.js";
import { inlineOrFile } from "./file.js";
import { readInput } from "./input.js";
import { LiveTree } from "./live-tree.js";
import type { RawCase } from "./raw-case.js";
import { unknownAlerter } from "./references.js";
import { DEFAULTS, inherit, ROOT } from "./settings.js";
import { definitionsIn, readAlerters, readStores } from "./sinks.js";
import { readSite, translateSite } from "./site.js";
import { readSupervisor, supervisorFiles } from "./supervisor.js";

export interface LoadOptions {
  baseURL?: string;
  /** Used when neither the options nor the config have a `baseURL`. */
  fallbackURL?: string;
  name?: string;
  /** Is given every file that was read, even when loading fails. */
  files?: Map<string, number>;
}

export const CONFIG = {
  $schema: text,
  format: described(
    { const: 1 },
    (raw) => text(raw) === "1" || refuse(`is ${raw}, and this crowd-status reads format 1`),
  ),
  name: text,
  site: text,
  baseURL: httpURL,
  ...DEFAULTS,
  cases: anything,
  clusters: anything,
  supervisor: supervisorFiles,
  alerters: object,
  stores: array,
  api: access,
};

async function readClusters(raw: unknown, from: Origin): Promise<[Definitions, Origin]> {
  const { value, origin } = await inlineOrFile(raw, from);
  return [
    typeof value === "function"
      ? await runAppFunction(value as UserFunction, origin)
      : { clusters: (value ?? {}) as Definitions["clusters"], handlers: {} },
    origin,
  ];
}

export async function translate(
  input: string | object | undefined,
  options: LoadOptions,
  top: Origin,
): Promise<Omit<Config, "warnings"> | undefined> {
  const [raw, origin, isBare] = await readInput(input, top);
  // A value that the environment lacks would otherwise be reported a second time, as missing.
  if (origin.place.problems.some(({ level }) => level === "error")) return undefined;
  const section = (key: string): Origin => (isBare ? origin : within(origin, key));
  const fields = readFields(CONFIG, raw, origin.place, "error");
  if (isRecord(raw) && Object.keys(raw).some((key) => !nearest(key, Object.keys(CONFIG))))
    origin.place.error(`The keys of a config are ${Object.keys(CONFIG).slice(1).join(", ")}`);
  const defaults = inherit(ROOT, fields, origin);
  const baseURL = options.baseURL ?? fields.baseURL?.replace(/\/?$/, "/");

  const site = fields.site ? await readSite(fields.site, baseURL ?? options.fallbackURL, origin) : undefined;
  const [definitions, clustersOrigin] = await readClusters(fields.clusters, section("clusters"));
  const { clusters, rawCases: fromClusters } = translateClusters(definitions, clustersOrigin);
  const cases = await inlineOrFile(fields.cases, section("cases"));
  const supervised = fields.supervisor && (await readSupervisor(fields.supervisor, within(origin, "supervisor")));

  const defaultAlerters = Object.keys(fields.alerters ?? {});
  const alerterDefinitions = [
    ...definitionsIn(fields.alerters, within(origin, "alerters")),
    ...(supervised?.alerters ?? []),
  ];
  const alerters = await readAlerters(alerterDefinitions);
  const stores = await readStores([
    ...definitionsIn(fields.stores, within(origin, "stores")).map(([, store]) => store),
    ...(supervised?.stores ?? []),
  ]);
  for (const name of defaults.alerts.to ?? [])
    if (!defaultAlerters.includes(name)) origin.place.at("alerts").error(unknownAlerter(name, defaultAlerters));
  origin.secrets.collect(fields.api?.users);

  const translated: RawCase[] = [
    ...(supervised?.rawCases ?? []),
    ...(site ? translateSite(site, origin) : []),
    ...fromClusters,
  ];
  const liveTree = await LiveTree.build(
    overlay(translated, readCases(cases.value, cases.origin)),
    defaults,
    alerterDefinitions.map(([name]) => name),
  );
  return {
    name: options.name ?? fields.name ?? hostname(),
    liveTree,
    defaults,
    site,
    baseURL,
    clusters,
    alerters,
    defaultAlerters,
    stores,
    access: fields.api ?? access({}),
    port: definitions.app?.port,
    secrets: top.secrets,
  };
}
