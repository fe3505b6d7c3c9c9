/** Mistakes that show only in the tree as a whole. */
import { didYouMean } from "../../base/names.js";
import { quote } from "../../base/text.js";
import type { Case, CaseSettings, TreeEntry } from "../model/case.js";
import { dependenciesOf, lineage } from "../model/case.js";
import type { RawCase } from "./raw-case.js";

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
  rawCases: RawCase[],
  nodes: Map<string, TreeEntry>,
  cases: Case[],
  alerters: string[],
  root: CaseSettings,
): void {
  const names = new Set([...nodes.keys(), ...cases.map(({ name }) => name)]);
  const placeOf = new Map(rawCases.map(({ name, origin }) => [name, origin.place]));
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
