import { didYouMean } from "../base/names.js";
import { quote } from "../base/text.js";
import { parseURL } from "../base/urls.js";
import { readFields } from "../fields/fields.js";
import type { Place } from "../fields/problems.js";
import type { Instant } from "../fields/values.js";
import { NOTICE, UPDATE } from "./shapes.js";
import type { Notice, Page } from "./types.js";

function timeOf(time: Instant | undefined, place: Place): number | undefined {
  if (time?.zoned === false) place.warn("has no time zone, so it is read as UTC. Add Z or an offset such as +01:00");
  return time?.ms;
}

function findPages(names: string[], pages: Page[], place: Place): Page[] {
  const found = names.flatMap((name) => {
    const href = parseURL(name)?.href ?? name;
    const matches = pages.filter((page) => page.name === name || page.url === name || page.href === href);
    if (!matches.length) {
      const known = pages.slice(0, 1000).map((page) => page.name);
      place.warn(`no page is called ${quote(name)}${didYouMean(name, known)}`);
    }
    return matches;
  });
  return [...new Set(found)];
}

export function readNotice(raw: unknown, pages: Page[], place: Place): Notice | undefined {
  const before = place.problems.length;
  const fields = readFields(NOTICE, raw, place, "error");
  const title = fields.title ?? fields.body;
  if (!title) return place.error("needs a title");
  const start = timeOf(fields.start, place.at("start"));
  const end = timeOf(fields.end, place.at("end"));
  if (start !== undefined && end !== undefined && end < start) place.at("end").error("is before the start");
  // A window with a mistake in it could hide an outage, so only its text is shown.
  const sound = place.problems.slice(before).every(({ level }) => level !== "error");

  const updates = (fields.updates ?? []).map((item, index) => {
    const updatePlace = place.at("updates").at(index);
    const { at, body = "" } = readFields(UPDATE, item, updatePlace);
    return { at: timeOf(at, updatePlace.at("at")), body };
  });
  return {
    kind: fields.kind === "maintenance" && !sound ? "info" : (fields.kind ?? "info"),
    title,
    body: fields.title && fields.body,
    start,
    end: end !== undefined && end >= (start ?? end) ? end : undefined,
    pages: fields.pages?.length ? findPages(fields.pages, pages, place.at("pages")) : undefined,
    updates: updates.reverse().sort((a, b) => (b.at ?? 0) - (a.at ?? 0)),
  };
}

export function phaseOf(notice: Notice, now: number): "upcoming" | "active" | "ended" {
  if (notice.end !== undefined && now >= notice.end) return "ended";
  return notice.start !== undefined && now < notice.start ? "upcoming" : "active";
}

/** The maintenance window that a page is in, if any. */
export function maintenanceOf(page: Page, notices: Notice[], now: number): Notice | undefined {
  return notices.find(
    (notice) =>
      notice.kind === "maintenance" && phaseOf(notice, now) === "active" && (notice.pages?.includes(page) ?? true),
  );
}
