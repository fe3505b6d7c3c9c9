import { didYouMean } from "../../base/names.js";
import { quote } from "../../base/text.js";
import { TESTS } from "../checks/index.js";
import { FIXES } from "../fixes/index.js";
import { lineage } from "../model/case.js";
import { builtInName, fieldOf } from "./plugins.js";
import type { RawCase } from "./raw-case.js";

/** A parent's `data` or `fix` key that no test below it knows is a typo. So is a leaf with no test. */
export function checkInheritedKeys(rawCases: RawCase[]): void {
  const below = new Map<string, RawCase[]>();
  for (const rawCase of rawCases) {
    for (const name of lineage(rawCase.name).slice(1, -1)) below.get(name)?.push(rawCase) ?? below.set(name, [rawCase]);
  }
  for (const { name, fields, origin, translated } of rawCases) {
    if (fields.test || fields.group) continue;
    const leaves = below.get(name)?.filter(({ fields }) => fields.test || fields.group) ?? [];
    const tests = new Set(leaves.map(({ fields }) => builtInName(fields.test ?? "")));
    // An entry with only a title is a harmless placeholder. One with settings was meant to apply to something.
    if (!leaves.length && !translated && Object.keys(fields).some((key) => !/^(title|description|tags)$/.test(key))) {
      const others = rawCases
        .slice(0, 1000)
        .filter((rawCase) => rawCase.name !== name)
        .map((rawCase) => rawCase.name);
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
