/** Reads a list's notices, and tells which of them apply at a given time. */
import { didYouMean } from "../base/names.js";
import { quote } from "../base/text.js";
import { parseURL } from "../base/urls.js";
import { readFields } from "../fields/fields.js";
import type { Place } from "../fields/problems.js";
import type { Instant } from "../fields/values.js";
import { NOTICE, UPDATE } from "./shapes.js";
import type { ListedPage, Notice } from "./types.js";

/** A suggestion for a misspelt name is looked for among this many pages, since it is slow. */
const MAX_SUGGESTED_PAGES = 1000;

function timeOf(time: Instant | undefined, place: Place): number | undefined {
  if (time?.zoned === false) place.warn("has no time zone, so it is read as UTC. Add Z or an offset such as +01:00");
  return time?.ms;
}

/** The pages that have a name or a URL. */
function pagesCalled(name: string, pages: ListedPage[], place: Place): ListedPage[] {
  const href = parseURL(name)?.href ?? name;
  const matches = pages.filter((page) => page.name === name || page.url === name || page.href === href);
  if (matches.length === 0) {
    const known = pages.slice(0, MAX_SUGGESTED_PAGES).map((page) => page.name);
    place.warn(`no page is called ${quote(name)}${didYouMean(name, known)}`);
  }
  return matches;
}

function findPages(names: string[], pages: ListedPage[], place: Place): ListedPage[] {
  return [...new Set(names.flatMap((name) => pagesCalled(name, pages, place)))];
}

/** Newest first. Of two with the same time, the one written later counts as newer. */
function readUpdates(rawUpdates: unknown[], place: Place): Notice["updates"] {
  const updates = rawUpdates.map((raw, index) => {
    const { at, body = "" } = readFields(UPDATE, raw, place.at(index));
    return { at: timeOf(at, place.at(index).at("at")), body };
  });
  return updates.reverse().sort((a, b) => (b.at ?? 0) - (a.at ?? 0));
}

export function readNotice(raw: unknown, pages: ListedPage[], place: Place): Notice | undefined {
  const problemsBefore = place.problems.length;
  const fields = readFields(NOTICE, raw, place, "error");
  const title = fields.title ?? fields.body;
  if (!title) {
    place.error("needs a title");
    return undefined;
  }
  const start = timeOf(fields.start, place.at("start"));
  const end = timeOf(fields.end, place.at("end"));
  const endsBeforeStart = start !== undefined && end !== undefined && end < start;
  if (endsBeforeStart) place.at("end").error("is before the start");

  let kind = fields.kind ?? "info";
  // A maintenance window with a mistake in it could hide an outage, so only its text is shown.
  const hasMistake = place.problems.slice(problemsBefore).some(({ level }) => level === "error");
  if (kind === "maintenance" && hasMistake) kind = "info";

  const updates = readUpdates(fields.updates ?? [], place.at("updates"));
  return {
    kind,
    title,
    body: fields.title ? fields.body : undefined,
    start,
    end: endsBeforeStart ? undefined : end,
    pages: fields.pages?.length ? findPages(fields.pages, pages, place.at("pages")) : undefined,
    updates,
  };
}

export function phaseOf(notice: Notice, now: number): "upcoming" | "active" | "ended" {
  if (notice.end !== undefined && now >= notice.end) return "ended";
  return notice.start !== undefined && now < notice.start ? "upcoming" : "active";
}

/** The maintenance window that a page is in, if any. */
export function maintenanceOf(page: ListedPage, notices: Notice[], now: number): Notice | undefined {
  return notices.find(
    (notice) =>
      notice.kind === "maintenance" && phaseOf(notice, now) === "active" && (notice.pages?.includes(page) ?? true),
  );
}
