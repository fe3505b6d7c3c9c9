/** Mistakes that show only in the tree as a whole. */
import { didYouMean } from "../../base/names.js";
import { quote } from "../../base/text.js";
import { TESTS } from "../checks/index.js";
import { FIXES } from "../fixes/index.js";
import type { Case, CaseSettings, TreeEntry } from "../model/case.js";
import { dependenciesOf, lineage } from "../model/case.js";
import { builtInName, fieldOf } from "./build.js";
import type { RawCase } from "./raw-case.js";

/** A parent's `data` or `fix` key that no test below it knows is a typo. So is a leaf with no test. */
export function checkInheritedKeys(drafts: RawCase[]): void {
  const below = new Map<string, RawCase[]>();
  for (const draft of drafts) {
    for (const name of lineage(draft.name).slice(1, -1)) below.get(name)?.push(draft) ?? below.set(name, [draft]);
  }
  for (const { name, fields, origin, translated } of drafts) {
    if (fields.test || fields.group) continue;
    const leaves = below.get(name)?.filter(({ fields }) => fields.test || fields.group) ?? [];
    const tests = new Set(leaves.map(({ fields }) => builtInName(fields.test ?? "")));
    // An entry with only a title is a harmless placeholder. One with settings was meant to apply to something.
    if (!leaves.length && !translated && Object.keys(fields).some((key) => !/^(title|description|tags)$/.test(key))) {
      const others = drafts
        .slice(0, 1000)
        .filter((draft) => draft.name !== name)
        .map((draft) => draft.name);
      origin.place.error(`has settings, but no "test" and no case below it${didYouMean(name, others)}`);
    }
    // A user's module may take any key.
    if (!leaves.length || [...tests].some((test) => !TESTS.has(test))) continue;
    const customFix = fields.fix?.module || leaves.some(({ fields }) => fields.fix?.module);
    for (const [section, table] of [
      ["data", TESTS],
      ["fix", FIXES],
    ] as const) {
      const plugins = [...tests].flatMap((test) => table.get(test) ?? []);
      for (const key of section === "fix" && customFix ? [] : Object.keys(fields[section] ?? {})) {
        if ((section === "fix" && key === "timeout") || plugins.some((plugin) => fieldOf(plugin, key))) continue;
        const hint = didYouMean(
          key,
          plugins.flatMap((plugin) => Object.keys(plugin.fields)),
        );
        origin.place.at(section).error(`no case below knows the key ${quote(key)}${hint}`);
      }
    }
  }
}

function findCycle(cases: Case[]): Case | undefined {
  const states = new Map<Case, "open" | "done">();
  const waiting = cases.filter(({ dependsOn }) => dependsOn.length);
  const visit = (item: Case): Case | undefined => {
    if (states.has(item)) return states.get(item) === "open" ? item : undefined;
    states.set(item, "open");
    const found = dependenciesOf(item, waiting).reduce<Case | undefined>(
      (found, other) => found ?? visit(other),
      undefined,
    );
    states.set(item, "done");
    return found;
  };
  return waiting.reduce<Case | undefined>((found, item) => found ?? visit(item), undefined);
}

export function checkReferences(
  drafts: RawCase[],
  nodes: Map<string, TreeEntry>,
  cases: Case[],
  alerters: string[],
  root: CaseSettings,
): void {
  const names = new Set([...nodes.keys(), ...cases.map(({ name }) => name)]);
  const placeOf = new Map(drafts.map(({ name, origin }) => [name, origin.place]));
  const reported = new Set(root.alerts.to);
  const report = (node: TreeEntry, key: string, name: string, message: string): void => {
    const place = lineage(node.name)
      .reverse()
      .map((name) => placeOf.get(name))
      .find(Boolean);
    if (reported.size < reported.add(name).size) place?.at(key).error(message);
  };
  const known = new Set(alerters);
  // Parents come first, so a mistake is reported where it was written.
  for (const node of [...nodes.values(), ...cases]) {
    for (const name of node.dependsOn.filter((name) => !names.has(name)))
      report(node, "dependsOn", name, `no case is called ${quote(name)}${didYouMean(name, names)}`);
    for (const name of node.alerts.to?.filter((name) => !known.has(name)) ?? [])
      report(node, "alerts", name, unknownAlerter(name, alerters));
  }
  const looped = findCycle(cases);
  if (looped) report(looped, "dependsOn", "", "leads back to this case, so no alert would ever be sent");
}

export function unknownAlerter(name: string, alerters: string[]): string {
  return `no alerter is called ${quote(name)}${didYouMean(name, alerters)}`;
}
