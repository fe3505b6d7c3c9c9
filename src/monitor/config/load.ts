/** Reads any kind of config, and translates all of it into one tree of cases. */
import { hostname } from "node:os";
import { join, resolve } from "node:path";
import { ReadError } from "../../base/errors.js";
import { foldName, nearest } from "../../base/names.js";
import { isRecord } from "../../base/values.js";
import { described, httpURL } from "../../fields/config-values.js";
import { readFields } from "../../fields/fields.js";
import type { Problem } from "../../fields/problems.js";
import { describeProblem, Place } from "../../fields/problems.js";
import { anything, array, object, refuse, text } from "../../fields/values.js";
import { kindOf } from "../../system/files.js";
import { Secrets } from "../../system/secrets.js";
import { type Origin, type UserFunction, within } from "../model/plugin.js";
import { access } from "./access.js";
import { caseDrafts, overlay } from "./cases.js";
import type { Definitions } from "./clusters.js";
import { clusterDrafts, runAppFunction } from "./clusters.js";
import type { Config } from "./config.js";
import { type ConfigFile, expand, inlineOrFile, readConfigFile } from "./file.js";
import { LiveTree } from "./live-tree.js";
import type { RawCase } from "./raw-case.js";
import { unknownAlerter } from "./references.js";
import { DEFAULTS, inherit, ROOT } from "./settings.js";
import { definitionsIn, readAlerters, readStores } from "./sinks.js";
import { readSite, siteDrafts } from "./site.js";
import { readSupervisor, supervisorFiles } from "./supervisor.js";

export interface LoadOptions {
  baseURL?: string;
  /** Used when neither the options nor the config have a `baseURL`. */
  fallbackURL?: string;
  name?: string;
  /** Is given every file that was read, even when loading fails. */
  files?: Map<string, number>;
}

/** Has one line for each mistake. */
export class ConfigError extends ReadError {
  override name = "ConfigError";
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

const USUAL_NAMES = ["crowd-status.yaml", "crowd-status.yml", "crowd-status.json", "crowd-status.mjs"];
const MAX_MISTAKES = 20;

/** A file of cases holds only objects, and may well call one of them `api` or `site`. */
function isMonitorConfig(value: Record<string, unknown>): boolean {
  const isCase = (item: unknown): boolean =>
    isRecord(item) &&
    Object.entries(item).some(([key, inner]) => /^(test|title)$/i.test(key) && typeof inner === "string");
  return Object.entries(value).some(
    ([key, item]) =>
      item !== null &&
      (!isRecord(item) || (/^(cases|clusters|alerters|supervisor)$/.test(foldName(key)) && !isCase(item))),
  );
}

/** Gives every kind of input the form of a monitor config. */
function asConfig({ path, value, origin }: ConfigFile): [config: unknown, origin: Origin, isBare?: boolean] {
  if (typeof value === "function") return [{ clusters: value }, origin, true];
  const isList =
    Array.isArray(value) ||
    (isRecord(value) && Object.entries(value).some(([key, item]) => foldName(key) === "groups" && Array.isArray(item)));
  if (isList && path) return [{ site: path }, origin];
  if (!isRecord(value))
    throw new ReadError(`${origin.place.path} expected a monitor config, a file of cases or a list`);
  if (Array.isArray(value.services) || isRecord(value.testers)) {
    throw new ReadError(
      `${origin.place.path} name sites-supervisor's files in a config: supervisor: { configuration: …, services: … }`,
    );
  }
  const expanded = expand(value, origin);
  return isMonitorConfig(value) ? [expanded, origin] : [{ cases: expanded }, origin, true];
}

async function readInput(input: string | object | undefined, origin: Origin): Promise<ReturnType<typeof asConfig>> {
  if (input !== undefined && typeof input !== "string") return asConfig({ path: "", value: input, origin });
  const path = input ?? ".";
  if ((await kindOf(path)) !== "folder") return asConfig(await readConfigFile(path, origin));
  const usual = await Promise.all(
    USUAL_NAMES.map(async (name) => (await kindOf(join(path, name))) && join(path, name)),
  );
  const config = usual.find(Boolean);
  return config ? asConfig(await readConfigFile(config, origin)) : [{ site: resolve(path) }, origin];
}

async function readClusters(raw: unknown, from: Origin): Promise<[Definitions, Origin]> {
  const { value, origin } = await inlineOrFile(raw, from);
  return [
    typeof value === "function"
      ? await runAppFunction(value as UserFunction, origin)
      : { clusters: (value ?? {}) as Definitions["clusters"], handlers: {} },
    origin,
  ];
}

async function translate(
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
  const { clusters, drafts: fromClusters } = clusterDrafts(definitions, clustersOrigin);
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
    ...(supervised?.drafts ?? []),
    ...(site ? siteDrafts(site, origin) : []),
    ...fromClusters,
  ];
  const liveTree = await LiveTree.build(
    overlay(translated, caseDrafts(cases.value, cases.origin)),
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

/** `input` is a site's folder, a list, a file of cases, a monitor config, or the value of one. Throws a `ConfigError`. */
export async function loadConfig(input: string | object | undefined, options: LoadOptions = {}): Promise<Config> {
  const problems: Problem[] = [];
  const origin: Origin = {
    place: new Place(problems),
    dir: process.cwd(),
    secrets: new Secrets(),
    files: options.files ?? new Map(),
  };
  const config = await translate(input, options, origin).catch((error) => {
    if (!(error instanceof ReadError)) throw error;
    return origin.place.error(error.message);
  });
  const lines = (wanted: Problem["level"]): string[] => {
    const all = problems
      .filter(({ level }) => level === wanted)
      .map(({ path, ...rest }) => describeProblem({ ...rest, path: path.replace(/:\./, ": ").replace(/: ?$/, "") }));
    const shown = [...new Set(all)].slice(0, MAX_MISTAKES).map((line) => origin.secrets.hide(line));
    return all.length > MAX_MISTAKES && shown.length === MAX_MISTAKES ? [...shown, "and more"] : shown;
  };
  const errors = lines("error");
  if (!config || errors.length) throw new ConfigError(errors.join("\n"));
  return { ...config, warnings: lines("warning") };
}
