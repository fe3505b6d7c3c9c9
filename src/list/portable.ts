import { foldName } from "../base/names.js";
import { isRelative, parseURL } from "../base/urls.js";
import { isRecord } from "../base/values.js";
import type { List } from "./types.js";

const URL_KEYS = /^(url|image|controls|witnesses|pages|logo|link)$/;
const ANNOTATIONS = /^(ready|online|verdict)$/;

function rewrite(value: unknown, key: string, base: string | undefined): unknown {
  if (Array.isArray(value)) return value.map((item) => rewrite(item, key, base));
  if (isRecord(value) && key !== "strings") {
    const entries = Object.entries(value).filter(([name]) => !ANNOTATIONS.test(name));
    return Object.fromEntries(entries.map(([name, item]) => [name, rewrite(item, foldName(name), base)]));
  }
  if (typeof value !== "string" || !URL_KEYS.test(key) || !isRelative(value.trim())) return value;
  return parseURL(value.trim(), base)?.href ?? value;
}

/**
 * A list as its owner wrote it, in object form and with its URLs made absolute, so that it means the same elsewhere.
 * `overrides` replaces settings, however their keys were spelt.
 */
export function portable(list: List, overrides: Record<string, unknown> = {}): Record<string, unknown> {
  const copy = rewrite(list.source, "", list.base);
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  const kept = Object.entries(isRecord(copy) ? copy : { groups: copy }).filter(
    ([key]) => !given.some(([name]) => name === foldName(key)),
  );
  return Object.fromEntries([...given, ...kept]);
}
