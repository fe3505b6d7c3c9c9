import { realpath } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../base/errors.js";
import { didYouMean } from "../../base/names.js";
import { quote } from "../../base/text.js";
import { SECOND } from "../../base/time.js";
import type { Read, Shape } from "../../fields/fields.js";
import { readFields, readValue } from "../../fields/fields.js";
import type { Place } from "../../fields/problems.js";
import { withDeadline } from "../../system/deadline.js";
import { changeTime } from "../../system/files.js";
import type { Secrets } from "../../system/secrets.js";

/** Where a part of the config was written. */
export interface Origin {
  place: Place;
  /** What its relative paths start from. */
  dir: string;
  secrets: Secrets;
  /** Every file that was read, with the time of its last change, so that an edit can be noticed. */
  files: Map<string, number>;
}

export function within(origin: Origin, ...keys: (string | number)[]): Origin {
  return { ...origin, place: keys.reduce((place, key) => place.at(key), origin.place) };
}

/** A built-in test, fix, alerter or store: its settings, and a factory that may `refuse` them. */
export interface Plugin<T> {
  fields: Shape;
  create(fields: never, origin: Origin): T;
}

export function plugin<S extends Shape, T>(fields: S, create: (fields: Read<S>, origin: Origin) => T): Plugin<T> {
  return { fields, create };
}

/** Undefined when the settings have a mistake, which then is on the origin's place. */
export function configure<T>({ fields, create }: Plugin<T>, raw: unknown, origin: Origin): T | undefined {
  const { place } = origin;
  const before = place.problems.length;
  const read = readFields(fields, raw, place, "error");
  if (place.problems.slice(before).some(({ level }) => level === "error")) return undefined;
  return readValue(() => create(read as never, origin), raw, place);
}

export type Module = Record<string, unknown>;

/** A changed file is imported afresh. */
export async function importFile(path: string, files: Origin["files"]): Promise<Module> {
  const version = await changeTime(path);
  files.set(path, version);
  // The query does not get past the cache of CommonJS.
  delete createRequire(path).cache[await realpath(path)];
  return withDeadline(10 * SECOND, undefined, () => import(`${pathToFileURL(path).href}?v=${version}`));
}

/** Imports a user's file or package, named in place of a built-in `kind`. */
export async function importModule(
  name: string,
  kind: string,
  builtIn: string[],
  origin: Origin,
): Promise<Module | undefined> {
  const { resolve } = createRequire(join(origin.dir, "config.js"));
  const path = [name, `./${name}`, `./${name}.mjs`].reduce<string | undefined>((found, candidate) => {
    try {
      // Node's own `http` or `dns` is never what is meant.
      return found ?? [resolve(candidate)].find((path) => /\.[cm]?[jt]s$/.test(path));
    } catch {
      return undefined;
    }
  }, undefined);
  if (!path) {
    const hint = builtIn.find((known) => known.endsWith(`/${name}`)) ?? name.replace(/^\.\//, "");
    const known = builtIn.length ? didYouMean(hint, builtIn) || `. Built in: ${builtIn.join(", ")}` : "";
    return origin.place.error(`unknown ${kind} ${quote(name)}, and there is no such module${known}`);
  }
  return importFile(path, origin.files).catch((error) =>
    origin.place.error(`cannot load ${name}: ${messageOf(error)}`),
  );
}

// biome-ignore lint/suspicious/noExplicitAny: a user's function is untyped until it has been called
export type UserFunction = (...args: any[]) => unknown;

/** A function that a module exports by `name`, or on its default export. */
export function exported(module: Module, name: string): UserFunction | undefined {
  const candidates = [module[name], (module.default as Module | undefined)?.[name]];
  return candidates.find((candidate): candidate is UserFunction => typeof candidate === "function");
}

/** The default export of a user's module, which must be a function. */
export async function importFunction(
  name: string,
  kind: string,
  builtIn: string[],
  origin: Origin,
): Promise<UserFunction | undefined> {
  const module = await importModule(name, kind, builtIn, origin);
  return module && (exported(module, "default") ?? origin.place.error(`${name} must export a function as its default`));
}
