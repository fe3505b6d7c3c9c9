import type { Page } from "../../list/types.js";
import type { Secrets } from "../../system/secrets.js";
import type { Test } from "../checks/test.js";
import type { Origin } from "../config/plugin.js";
import type { Fix } from "../fixes/fix.js";
import type { Host } from "../hosts/host.js";
import type { CaseFields, Settings } from "./settings.js";

/** What a translated input knows of a case beyond the keys that anyone can write. */
export interface Extras {
  /** Its identity in the history, where that is not its name. */
  key?: string;
  /** The page of the site that it checks. */
  page?: Page;
  /** The tags of a sites-supervisor service. */
  service?: { app?: string; env?: string };
}

/** One entry of the tree as an input gives it, before inheritance. Every kind of input is translated to these. */
export interface Draft extends Extras {
  name: string;
  fields: CaseFields;
  origin: Origin;
  /** A test that is ready, in place of one made from `test` and `data`. */
  test?: Test;
  /** It comes from a list, a cluster or a service, and not from the config's own cases. */
  translated?: boolean;
  /** Overrides what the fields give. */
  settings?: Partial<Settings>;
}

export interface Node extends Settings {
  /** The dotted path. */
  name: string;
  title: string;
  description?: string;
  secrets: Secrets;
}

/** A node that has a test. */
export interface Case extends Node, Extras {
  key: string;
  /** As written. */
  testName: string;
  test: Test;
  repair?: Fix;
  /** Milliseconds for an analysis or a repair, if the case sets that. */
  fixTimeout?: number;
  host: Host;
  /** Milliseconds. */
  timeout: number;
}

export interface Tree {
  /** Every node but the root, by name. */
  nodes: Map<string, Node>;
  cases: Case[];
}

/** From the root's empty name down to the name itself. */
export function lineage(name: string): string[] {
  const segments = name.split(".");
  return ["", ...segments.map((_, index) => segments.slice(0, index + 1).join("."))];
}

export function isWithin(name: string, ancestor: string): boolean {
  return !ancestor || name === ancestor || name.startsWith(`${ancestor}.`);
}
