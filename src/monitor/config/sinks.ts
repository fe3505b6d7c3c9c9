/** Reads the config's alerters and stores. Each is `{ type, …settings }`, where the type is built in or a module. */

import { foldName, uniqueNames } from "../../base/names.js";
import { isRecord } from "../../base/values.js";
import { readValue } from "../../fields/fields.js";
import { object } from "../../fields/values.js";
import { callGuarded } from "../../system/deadline.js";
import { ALERTERS } from "../alerters/index.js";
import type { Alert } from "../model/alert.js";
import type { Origin, Plugin } from "../model/plugin.js";
import { within } from "../model/plugin.js";
import { DELIVERY_TIMEOUT, type Sink } from "../model/sink.js";
import type { StoreEntry } from "../model/store.js";
import { STORES } from "../stores/index.js";
import { importFunction } from "./modules.js";
import { configure } from "./plugins.js";

/** A definition, and where it was written. */
export type Definition = [raw: unknown, origin: Origin];

interface Kind<T> {
  name: string;
  table: ReadonlyMap<string, Plugin<Sink<T> | undefined>>;
  /** What a user's module is given, for a delivery. */
  argument(items: T[]): unknown;
}

async function readSink<T>(
  { name, table, argument }: Kind<T>,
  [raw, origin]: Definition,
): Promise<[type: string, sink?: Sink<T>]> {
  const written = readValue(object, typeof raw === "string" ? { type: raw } : raw, origin.place);
  const entries = Object.entries(written ?? {});
  const writtenType = entries.find(([key]) => foldName(key) === "type")?.[1];
  if (written && writtenType == null) origin.place.error('"type" is missing');
  const type = String(writtenType ?? "").trim();
  const settings = Object.fromEntries(entries.filter(([key]) => foldName(key) !== "type"));
  origin.secrets.collect(settings);
  const plugin = table.get(type.toLowerCase());
  if (plugin || !type) return [type.toLowerCase(), plugin && configure(plugin, settings, origin)];

  const custom = await importFunction(type, name, [...table.keys()], within(origin, "type"));
  origin.secrets.add(settings.url);
  const deliver: Sink<T>["deliver"] = async (items, signal) => {
    await callGuarded(DELIVERY_TIMEOUT, () => custom?.(argument(items), settings, { signal }));
  };
  return [type, { deliver }];
}

export function definitionsIn(raw: unknown, origin: Origin): [name: string, Definition][] {
  const entries = isRecord(raw) ? Object.entries(raw) : [...[raw ?? []].flat().entries()];
  return entries.map(([key, value]) => [String(key), [value, within(origin, key)]]);
}

export async function readAlerters(definitions: [name: string, Definition][]): Promise<Map<string, Sink<Alert>>> {
  const alerters = new Map<string, Sink<Alert>>();
  for (const [name, definition] of definitions) {
    const [, sink] = await readSink<Alert>(
      { name: "alerter", table: ALERTERS, argument: ([alert]) => alert },
      definition,
    );
    if (sink) alerters.set(name, sink);
  }
  return alerters;
}

/** By a name that stays the same across edits, since it keys the store's queue. */
export async function readStores(definitions: Definition[]): Promise<Map<string, Sink<StoreEntry>>> {
  const stores = new Map<string, Sink<StoreEntry>>();
  const unique = uniqueNames();
  for (const definition of definitions) {
    const [type, sink] = await readSink<StoreEntry>(
      { name: "store", table: STORES, argument: (entries) => entries },
      definition,
    );
    if (sink) stores.set(unique(type), sink);
  }
  return stores;
}
