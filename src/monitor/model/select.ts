import type { Case } from "./case.js";

export interface Selection {
  /** A case matches if its name starts with any of these. One that matches nothing is tried reversed, as a domain name. */
  paths?: string[];
  /** A case must have all of these. */
  tags?: string[];
}

export function select(cases: Case[], { paths = [], tags = [] }: Selection): Case[] {
  const prefixes = paths.map((path) =>
    cases.some(({ name }) => name.startsWith(path)) ? path : path.split(".").reverse().join("."),
  );
  return cases.filter(
    (item) =>
      (!prefixes.length || prefixes.some((prefix) => item.name.startsWith(prefix))) &&
      tags.every((tag) => item.tags.includes(tag)),
  );
}
