import { messageOf } from "../../base/errors.js";
import { MINUTE } from "../../base/time.js";
import { describeProblem, Place } from "../../fields/problems.js";
import type { Case, CaseSettings, Tree, TreeEntry } from "../model/case.js";
import { lineage } from "../model/case.js";
import { fixedTest } from "../model/test.js";
import { buildCase, buildEntry } from "./build.js";
import { type Group, readGroup } from "./groups.js";
import { checkInheritedKeys } from "./inherited-keys.js";
import type { RawCase } from "./raw-case.js";
import { checkReferences } from "./references.js";

interface Dynamic {
  rawCase: RawCase;
  node: TreeEntry;
  group: Group;
  cases: Case[];
  /** The last items that could be read. */
  good: Case[];
  expires: number;
  refreshing?: Promise<void>;
}

async function buildAll(rawCases: RawCase[], above: CaseSettings): Promise<Case[]> {
  const cases: Case[] = [];
  for (const rawCase of rawCases) {
    const built = await buildCase(buildEntry(rawCase, above), rawCase);
    if (built) cases.push(built);
  }
  return cases;
}

/** All the cases of a config. */
export class LiveTree {
  readonly #nodes = new Map<string, TreeEntry>();
  readonly #entries: (Case | Dynamic)[] = [];
  #tree?: Tree;

  /** Mistakes go to each raw case's place. */
  static async build(rawCases: RawCase[], root: CaseSettings, alerters: string[]): Promise<LiveTree> {
    const liveTree = new LiveTree();
    const byName = new Map<string, RawCase>();
    for (const rawCase of rawCases) {
      if (byName.has(rawCase.name)) rawCase.origin.place.error(`the name "${rawCase.name}" is taken`);
      else byName.set(rawCase.name, rawCase);
    }
    for (const rawCase of byName.values()) await liveTree.#add(rawCase, liveTree.#nodeOf(rawCase, byName, root));
    checkInheritedKeys(rawCases);
    checkReferences(rawCases, liveTree.#nodes, liveTree.#current().cases, alerters, root);
    return liveTree;
  }

  /** Takes over an earlier tree's last good items, for groups that cannot be read just now. */
  keepGroupItemsOf(earlier: LiveTree): void {
    const good = new Map(earlier.#groups().map((entry) => [entry.node.name, entry.good]));
    for (const entry of this.#groups()) entry.good = good.get(entry.node.name) ?? entry.good;
  }

  /** The tree as it is now: dynamic groups whose items have expired are asked again. */
  async tree(): Promise<Tree> {
    const due = this.#groups().filter(({ expires }) => expires <= Date.now());
    for (const entry of due) entry.refreshing ??= this.#refresh(entry);
    await Promise.all(due.map((entry) => entry.refreshing));
    return this.#current();
  }

  #groups(): Dynamic[] {
    return this.#entries.filter((entry) => "group" in entry);
  }

  #current(): Tree {
    this.#tree ??= {
      nodes: this.#nodes,
      cases: this.#entries.flatMap((entry) => ("group" in entry ? entry.cases : entry)),
    };
    return this.#tree;
  }

  /** Makes the entry, and any ancestor that the config does not spell out. */
  #nodeOf(rawCase: RawCase, rawCases: Map<string, RawCase>, root: CaseSettings): TreeEntry {
    return lineage(rawCase.name)
      .slice(1)
      .reduce((above, name) => {
        const node =
          this.#nodes.get(name) ??
          buildEntry(rawCases.get(name) ?? { name, fields: {}, origin: rawCase.origin }, above);
        this.#nodes.set(name, node);
        return node;
      }, root) as TreeEntry;
  }

  async #add(rawCase: RawCase, node: TreeEntry): Promise<void> {
    if (rawCase.fields.group) {
      const group = await readGroup(rawCase);
      if (group?.cache !== undefined) this.#entries.push({ rawCase, node, group, cases: [], good: [], expires: 0 });
      else if (group)
        for (const item of await buildAll(await group.rawCases(rawCase.origin), node)) this.#entries.push(item);
    } else if (rawCase.fields.test) {
      const built = await buildCase({ ...node }, rawCase);
      if (built) this.#entries.push(built);
    }
  }

  /** A group that fails keeps its last items, and gains one case that says what went wrong. */
  async #refresh(entry: Dynamic): Promise<void> {
    const { rawCase, node, group } = entry;
    const origin = { ...rawCase.origin, place: new Place() };
    try {
      const rawCases = await group.rawCases(origin);
      entry.good = await buildAll(rawCases, node);
    } catch (error) {
      origin.place.error(messageOf(error));
    }
    const fault = origin.place.problems.find(({ level }) => level === "error");
    const test = fault && fixedTest("group", `The group cannot be read: ${describeProblem(fault)}`);
    const report = test
      ? await buildAll(
          [{ name: `${node.name}.group`, fields: { title: node.title, test: "group" }, origin, test }],
          node,
        )
      : [];
    entry.cases = [...entry.good, ...report];
    entry.expires = Date.now() + Math.min(group.cache ?? 0, fault ? MINUTE : Number.POSITIVE_INFINITY);
    entry.refreshing = this.#tree = undefined;
  }
}
