/** Judges a reply in one of the known formats. */
import { cut } from "../base/text.js";
import { isScalar } from "../base/values.js";
import type { Format, Reading } from "./formats/format.js";
import type { FormatName } from "./formats/index.js";
import { FORMATS } from "./formats/index.js";
import type { Status, UntimedVerdict } from "./verdict.js";
import { conclude } from "./verdict.js";

/** How many components a verdict's detail names. */
const MAX_DESCRIBED = 20;

function normalise(value: unknown): string {
  return isScalar(value) ? String(value).trim().toLowerCase() : "";
}

function statusOf(format: Format, reading: Reading): Status {
  const value = normalise(reading.value);
  for (const [status, values] of Object.entries(format.values)) {
    if (values.includes(value)) return status as Status;
  }
  return "unknown";
}

/** Components in maintenance count only when the rest are up. One that is not understood keeps the whole from `online`. */
function rollUp(statuses: Status[]): Status {
  if (statuses.length === 0) return "unknown";
  const active = statuses.filter((status) => status !== "maintenance");
  if (active.includes("offline") && active.every((status) => status === "offline")) return "offline";
  if (active.includes("offline") || active.includes("degraded")) return "degraded";
  if (active.includes("unknown")) return "unknown";
  return active.length < statuses.length ? "maintenance" : "online";
}

/** The provider's own words for a state, if it has any. A bare code says less to a reader than our word for it. */
function describeState(format: Format, reading: Reading): string {
  const messages = [...new Set(reading.message)].filter((text) => typeof text === "string" && text !== "");
  if (messages.length > 0) return messages.join("; ");
  if (typeof reading.value === "string" && /\D/.test(reading.value)) return reading.value;
  return statusOf(format, reading);
}

function describeComponent(format: Format, reading: Reading): string {
  const name = reading.names?.[0];
  const shownName = normalise(name) ? name : "";
  return `${shownName}: ${describeState(format, reading)}`;
}

/** Judges readings together. The detail describes those in trouble, or else the only one. */
function judgeReadings(name: FormatName, readings: Reading[], describe: typeof describeState): UntimedVerdict {
  const format = FORMATS[name];
  const status = rollUp(readings.map((reading) => statusOf(format, reading)));
  const troubled = readings.filter((reading) => statusOf(format, reading) !== "online");
  if (status === "unknown") {
    const value = troubled[0]?.value;
    const detail = isScalar(value) ? `${name} ${cut(String(value), 41)}` : `not ${name}`;
    return conclude("unknown", "bad-reply", "api", detail);
  }
  const described = readings.length === 1 ? readings : troubled.slice(0, MAX_DESCRIBED);
  if (described.length === 0) return conclude(status, "reported", "api", `${readings.length} up`);
  return conclude(status, "reported", "api", described.map((reading) => describe(format, reading)).join(", "));
}

function isCalled(reading: Reading, wanted: string): boolean {
  return (reading.names ?? []).some((name) => normalise(name) === normalise(wanted));
}

/** Judges the named component or, without one, the whole service. */
export function judgeFormat(name: FormatName, reply: unknown, component?: string): UntimedVerdict {
  const { whole, components } = FORMATS[name].read(reply);
  if (component) {
    const matches = components.filter((reading) => isCalled(reading, component));
    if (matches.length === 0) return conclude("unknown", "property-missing", "api", component);
    return judgeReadings(name, matches, describeComponent);
  }
  if (whole) return judgeReadings(name, [whole], describeState);
  return judgeReadings(name, components, describeComponent);
}
