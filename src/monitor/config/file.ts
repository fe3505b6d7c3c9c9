/** Reads one config file: YAML, JSON or a module. */
import { dirname, extname, resolve } from "node:path";
import { isScalar, Lexer, LineCounter, parseDocument, visit } from "yaml";
import { decodeText } from "../../base/bytes.js";
import { messageOf, ReadError } from "../../base/errors.js";
import { parseJSON } from "../../base/json.js";
import { MAX_DEPTH, MAX_LIST_BYTES } from "../../base/limits.js";
import { isRecord } from "../../base/values.js";
import { Place } from "../../fields/problems.js";
import { changeTime, readUpTo, shownPath, withFile } from "../../system/files.js";
import type { Origin } from "../model/plugin.js";
import { within } from "../model/plugin.js";
import { importFile } from "./modules.js";

export interface ConfigFile {
  path: string;
  value: unknown;
  origin: Origin;
}

/** Values under these keys are meant to be shown, so what the environment puts there is no secret. */
const LABELS = /^(name|title|description|display|tags|site|baseURL|app|env|timezone|interval|port|version|available)$/;
const MAX_VALUES = 2_000_000;

function parseYAML(text: string): unknown {
  // The library builds the whole tree before it looks at the depth.
  let depth = 0;
  for (const token of new Lexer().lex(text)) {
    depth += token === "[" || token === "{" ? 1 : token === "]" || token === "}" ? -1 : 0;
    if (depth > MAX_DEPTH) throw new ReadError(`There are more than ${MAX_DEPTH} levels of nesting`);
  }
  const lineCounter = new LineCounter();
  // The library's own messages quote the line, which may hold a password. Its check for repeated keys is quadratic.
  const document = parseDocument(text.replace(/\r(?!\n)/g, "\n"), {
    lineCounter,
    prettyErrors: false,
    merge: true,
    uniqueKeys: false,
  });
  const fail = (offset: number, what: string): never => {
    const { line, col } = lineCounter.linePos(offset);
    throw new ReadError(`Line ${line}, column ${col}: ${what}`);
  };
  // YAML would take it for part of a key or value. It comes with text pasted from a web page.
  const noBreak = /\u00a0(?<=^(?: {0,99}|[ -]{0,99}[\w.]{1,99}:).)/m.exec(text);
  if (noBreak) fail(noBreak.index, "a no-break space stands in the place of a plain one");
  const unquoted = /^[^#\n]*cron: *\*(?=[\s/])/m.exec(text);
  if (unquoted) fail(unquoted.index + unquoted[0].length - 1, "put quotes around a cron pattern that starts with *");
  const [error] = document.errors;
  if (error)
    fail(
      error.pos[0],
      error.code === "RESOURCE_EXHAUSTION" ? "too many levels of nesting" : error.message.replace(/: .*/s, ""),
    );
  visit(document, {
    Map(_key, map) {
      const seen = new Set<unknown>();
      for (const { key } of map.items) {
        if (isScalar(key) && seen.size === seen.add(key.value).size)
          fail(key.range?.[0] ?? 0, `the key "${key.value}" is given twice`);
      }
    },
    Scalar(_key, scalar) {
      // As a number, version 1.10 would be 1.1, and the password 007 would be 7.
      if (
        typeof scalar.value === "number" &&
        /^\d[\d.]*$/.test(scalar.source ?? "") &&
        String(scalar.value) !== scalar.source
      )
        scalar.value = scalar.source;
    },
  });
  try {
    return document.toJS({ maxAliasCount: 100_000 });
  } catch (error) {
    throw new ReadError(messageOf(error));
  }
}

export function parseData(bytes: Uint8Array, name: string, place: Place): unknown {
  if (bytes.length > MAX_LIST_BYTES) throw new ReadError(`The file is larger than ${MAX_LIST_BYTES / 1e6} MB`);
  const text = decodeText(bytes, (message) => place.warn(message));
  const value = /^\.jsonc?$/i.test(extname(name)) ? parseJSON(text) : parseYAML(text);
  if (value == null) throw new ReadError("The file is empty");
  return value;
}

/** Puts the environment's values in the place of `${NAME}`. `$${` is a literal `${`. */
export function expand(root: unknown, top: Origin): unknown {
  let count = 0;
  const walk = (value: unknown, path: (string | number)[]): unknown => {
    // YAML's aliases can describe a loop, or far more than the file's size suggests.
    if (path.length > MAX_DEPTH || ++count > MAX_VALUES)
      throw new ReadError("The config is nested too deeply, or repeats too much");
    if (Array.isArray(value)) return value.map((item, index) => walk(item, [...path, index]));
    if (isRecord(value) && Object.getPrototypeOf(value) === Object.prototype) {
      return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, walk(item, [...path, key])]));
    }
    if (typeof value !== "string") return value;
    return value.replace(/\$(\$?)\{(\w+)\}/g, (whole, escaped, name) => {
      if (escaped) return whole.slice(1);
      const found = process.env[name];
      // CI systems set a secret that does not exist to the empty string.
      if (!found) within(top, ...path).place.error(`the environment variable ${name} is not set`);
      else if (!LABELS.test(String(path.at(-1))) && !/^\d{1,5}$/.test(found)) top.secrets.add(found);
      return found ?? "";
    });
  };
  return walk(root, []);
}

/** The value is as written: pass it through `expand` unless it is a list, which is public. */
export async function readConfigFile(name: string, from: Origin): Promise<ConfigFile> {
  const path = resolve(from.dir, name);
  const origin = { ...from, dir: dirname(path), place: new Place(from.place.problems, `${shownPath(path)}:`) };
  from.files.set(path, await changeTime(path));
  const value = await withFile("read", shownPath(path), async () => {
    const bytes = await readUpTo(path, MAX_LIST_BYTES);
    if (/\.coffee$/.test(path)) throw new ReadError("CoffeeScript is not supported: compile it to JavaScript");
    if (!/\.[cm]?[jt]s$/.test(path)) return parseData(bytes, path, origin.place);
    const module = await importFile(path, from.files).catch((error) => Promise.reject(new ReadError(messageOf(error))));
    return module.default ?? Promise.reject(new ReadError("The module has no default export"));
  });
  return { path, value, origin };
}

/** A part of the config that is written in place, or is the name of a file. */
export async function inlineOrFile(raw: unknown, origin: Origin): Promise<Omit<ConfigFile, "path">> {
  if (typeof raw !== "string") return { value: raw, origin };
  const file = await readConfigFile(raw, origin);
  return { ...file, value: expand(file.value, file.origin) };
}
