import { quote } from "../../base/text.js";
import { DAY, HOUR, MINUTE } from "../../base/time.js";
import { described, nested, required, span, timezone } from "../../fields/config-values.js";
import { schemaOf } from "../../fields/json-schema.js";
import type { Reader } from "../../fields/values.js";
import { instant, refuse, text, words } from "../../fields/values.js";

export type MaintenanceWindow = { title: string } & (
  | { from: number; until: number }
  /** `daily` is the time of day at which it opens, and `days` are the weekdays on which it does. */
  | { daily: number; length: number; days?: number[]; timezone?: string }
);

const WEEKDAYS = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];

const readFields = nested({ title: text, start: text, end: text, duration: span(MINUTE), days: words, timezone });

function timeOfDay(value: string): number | undefined {
  const [, hours, minutes] = /^([01]?\d|2[0-4]):([0-5]\d)$/.exec(value) ?? [];
  return hours === undefined ? undefined : Number(hours) * HOUR + Number(minutes) * MINUTE;
}

function moment(value: string): number {
  const { ms, zoned } = instant(value);
  return zoned ? ms : refuse(`${quote(value)} needs a zone: add Z or an offset such as +01:00`);
}

function weekday(name: string): number {
  const index = name.includes("-") ? -1 : WEEKDAYS.indexOf(name.slice(0, 3).toLowerCase());
  return index < 0 ? refuse(`${quote(name)} is not one of ${WEEKDAYS.join(", ")}`) : index;
}

export const maintenanceWindow: Reader<MaintenanceWindow> = described(schemaOf(readFields), (raw) => {
  const { title = "planned", start: given, end, duration, days, timezone } = readFields(raw);
  const start = required(given, "start");
  if ((end === undefined) === (duration === undefined)) refuse('needs either "end" or "duration"');
  const daily = timeOfDay(start);
  if (daily === undefined) {
    const from = moment(start);
    const until = end ? moment(end) : from + (duration as number);
    return until > from ? { title, from, until } : refuse("ends before it starts");
  }
  const length =
    duration ??
    ((timeOfDay(end as string) ?? refuse('"end" must be a time of day, as "start" is')) - daily + DAY) % DAY;
  return length <= 7 * DAY
    ? { title, daily, length, days: days?.map(weekday), timezone }
    : refuse("is longer than a week");
});

const clocks = new Map<string | undefined, Intl.DateTimeFormat>();

/** The weekday, and the time since midnight, that a clock on the wall shows. */
function wallClock(now: number, timeZone: string | undefined): [day: number, time: number] {
  const clock =
    clocks.get(timeZone) ??
    new Intl.DateTimeFormat("en-US", {
      timeZone,
      weekday: "short",
      hour: "2-digit",
      minute: "2-digit",
      hourCycle: "h23",
    });
  clocks.set(timeZone, clock);
  const shown = clock.format(now);
  return [weekday(shown), (timeOfDay(shown.slice(-5)) as number) + (now % MINUTE)];
}

/** A daily window opens and closes by the wall clock, so it keeps its local times when the clocks change. */
export function isOpen(window: MaintenanceWindow, now: number, caseZone: string | undefined): boolean {
  if ("from" in window) return now >= window.from && now < window.until;
  const [today, time] = wallClock(now, window.timezone ?? caseZone);
  return [0, 1, 2, 3, 4, 5, 6, 7].some((daysAgo) => {
    const elapsed = daysAgo * DAY + time - window.daily;
    return elapsed >= 0 && elapsed < window.length && (window.days?.includes((today + 7 - daysAgo) % 7) ?? true);
  });
}
