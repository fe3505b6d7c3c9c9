/** Turns drafts into nodes and cases: inheritance, and each test and fix made from its settings. */

import { foldName } from "../../base/names.js";
import { SECOND } from "../../base/time.js";
import { readValue } from "../../fields/fields.js";
import { Secrets } from "../../system/secrets.js";
import { TESTS } from "../checks/index.js";
import { FIXES } from "../fixes/index.js";
import { localHost } from "../hosts/local.js";
import { sshHost } from "../hosts/ssh.js";
import type { Case, CaseSettings, TreeEntry } from "../model/case.js";
import type { Fix } from "../model/fix.js";
import type { Origin, Plugin } from "../model/plugin.js";
import { configure, within } from "../model/plugin.js";
import type { Test } from "../model/test.js";
import { moduleFix } from "./module-fix.js";
import { moduleTest, moduleTraits } from "./module-test.js";
import { importFunction } from "./modules.js";
import type { RawCase } from "./raw-case.js";
import { DEFAULTS, inherit } from "./settings.js";

const DEFAULT_TIMEOUT = 10 * SECOND;

export function builtInName(test: string): string {
  return test.replace(/^\.\//, "").toLowerCase();
}

export function runsCommands(testName: string): boolean {
  const traits = TESTS.get(builtInName(testName)) ?? moduleTraits(testName);
  return traits.runsCommands;
}

export function fieldOf(plugin: Plugin<unknown> | undefined, key: string): string | undefined {
  return Object.keys(plugin?.fields ?? {}).find((known) => foldName(known) === foldName(key));
}

/** A parent's settings may be meant for another kind of test below it, so only a case's own can be unknown. */
function meantFor(plugin: Plugin<unknown>, all: object, own: object = {}): Record<string, unknown> {
  const entries = Object.entries(all).filter(([key]) => key in own || fieldOf(plugin, key));
  return Object.fromEntries(entries.map(([key, value]) => [fieldOf(plugin, key) ?? key, value]));
}

export function buildNode({ name, fields, origin, settings }: RawCase, above: CaseSettings): TreeEntry {
  const node = { ...inherit(above, fields, origin), ...settings };
  const secrets = new Secrets(origin.secrets);
  secrets.collect([node.data, node.fix, node.ssh]);
  return {
    ...node,
    name,
    title: fields.title ?? name.slice(name.lastIndexOf(".") + 1),
    description: fields.description,
    secrets,
  };
}

async function buildTest(node: TreeEntry, { fields, test }: RawCase, origin: Origin): Promise<Test | undefined> {
  const name = fields.test as string;
  const plugin = TESTS.get(builtInName(name));
  if (test) return test;
  if (plugin) {
    node.data = meantFor(plugin, node.data, fields.data);
    return configure(plugin, node.data, within(origin, "data"));
  }
  const custom = await importFunction(name, "test", [...TESTS.keys()], within(origin, "test"));
  return custom && moduleTest(name, custom, node.data);
}

async function buildFix(node: TreeEntry, { fields }: RawCase, origin: Origin): Promise<Fix | undefined> {
  if (node.fix.module) return moduleFix(String(node.fix.module), node.fix, within(origin, "fix", "module"));
  const plugin = FIXES.get(builtInName(fields.test as string));
  const { timeout: _, ...settings } = node.fix;
  if (plugin) return configure(plugin, meantFor(plugin, settings, fields.fix), within(origin, "fix"));
  if (Object.keys(fields.fix ?? {}).length)
    origin.place.at("fix").error(`${fields.test} has no fix of its own. Name yours as "module"`);
  return undefined;
}

/** Undefined when it has a mistake, which then is on the draft's place. */
export async function buildCase(node: TreeEntry, draft: RawCase): Promise<Case | undefined> {
  const origin = { ...draft.origin, secrets: node.secrets };
  const testName = draft.fields.test as string;
  const test = await buildTest(node, draft, origin);
  if (!test) return undefined;
  const ownTags = testName
    .replace(/\.[cm]?[jt]s$/, "")
    .split("/")
    .slice(-2)
    .filter((part) => /^[^.]/.test(part));
  return Object.assign(node, {
    key: draft.key ?? node.name,
    page: draft.page,
    service: draft.service,
    title: draft.fields.title ?? (test.url ? node.secrets.hide(test.url) : node.title),
    tags: [...new Set([...node.tags, ...ownTags])],
    testName,
    test,
    repair: await buildFix(node, draft, origin),
    fixTimeout: node.fix.timeout
      ? readValue(DEFAULTS.timeout, node.fix.timeout, origin.place.at("fix").at("timeout"))
      : undefined,
    host: node.ssh ? sshHost(node.ssh) : localHost(origin.dir),
    timeout:
      draft.fields.timeout ??
      ("timeout" in node.data ? test.timeout : undefined) ??
      node.timeout ??
      test.timeout ??
      DEFAULT_TIMEOUT,
  });
}
