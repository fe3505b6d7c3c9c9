import { isUp } from "../status/verdict.js";
import type { Facts, Viewer } from "./facts.js";
import { type Filter, matches } from "./filter.js";
import type { RowGroup, RowWithStatus } from "./layout.js";

export interface GroupView {
  key: string;
  name: string;
  withLocations: boolean;
  /** How many rows are up. Empty until each has a status. */
  count: string;
  hidden: boolean;
  /** What a row shows comes from `rowView`, one row at a time, so that a long list can be drawn in slices. */
  rows: { key: string; hidden: boolean }[];
}

export interface GroupsView {
  groups: GroupView[];
  /** Set when the filter hides every row. */
  noMatch?: string;
}

function groupView(group: RowGroup<RowWithStatus>, filter: Filter, { language }: Viewer): GroupView {
  const { key, name, withLocations } = group;
  const statuses = group.rows.flatMap(({ merged }) => merged?.status ?? []);
  const complete = statuses.length === group.rows.length;
  const count = complete ? language.say("groupUp", statuses.filter(isUp).length, statuses.length) : "";
  const rows = group.rows.map((row) => ({ key: row.key, hidden: !matches(filter, row, name) }));
  return { key, name, withLocations, count, hidden: rows.every(({ hidden }) => hidden), rows };
}

export function groupsView(facts: Facts, filter: Filter, viewer: Viewer): GroupsView {
  const groups = facts.groups.map((group) => groupView(group, filter, viewer));
  const allHidden = groups.length > 0 && groups.every(({ hidden }) => hidden);
  return { groups, noMatch: allHidden ? viewer.language.say("noMatch") : undefined };
}
