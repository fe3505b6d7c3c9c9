import { join, resolve } from "node:path";
import { ReadError } from "../../base/errors.js";
import { foldName } from "../../base/names.js";
import { isRecord } from "../../base/values.js";
import { kindOf } from "../../system/files.js";
import type { Origin } from "../model/plugin.js";
import { expand } from "./environment.js";
import type { ConfigFile } from "./file.js";
import { readConfigFile } from "./file.js";

const USUAL_NAMES = ["crowd-status.yaml", "crowd-status.yml", "crowd-status.json", "crowd-status.mjs"];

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

export async function readInput(
  input: string | object | undefined,
  origin: Origin,
): Promise<ReturnType<typeof asConfig>> {
  if (input !== undefined && typeof input !== "string") return asConfig({ path: "", value: input, origin });
  const path = input ?? ".";
  if ((await kindOf(path)) !== "folder") return asConfig(await readConfigFile(path, origin));
  const usual = await Promise.all(
    USUAL_NAMES.map(async (name) => (await kindOf(join(path, name))) && join(path, name)),
  );
  const config = usual.find(Boolean);
  return config ? asConfig(await readConfigFile(config, origin)) : [{ site: resolve(path) }, origin];
}
