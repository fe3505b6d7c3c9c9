import { isScalar } from "../base/values.js";
import type { Format, Reading } from "./formats/format.js";
import type { FormatName } from "./formats/index.js";
import { FORMATS } from "./formats/index.js";
import type { Status, UntimedVerdict } from "./verdict.js";
import { conclude } from "./verdict.js";

function lower(value: unknown): string {
  return isScalar(value) ? String(value).trim().toLowerCase() : "";
}

function statusOf(format: Format, value: unknown): Status {
  const match = Object.entries(format.values).find(([, values]) => values.split(" ").includes(lower(value)));
  return (match?.[0] as Status | undefined) ?? "unknown";
}

/** Items in maintenance count only when the rest are up. One that is not understood keeps the whole from `online`. */
function rollUp(statuses: Status[]): Status {
  const active = statuses.filter((status) => status !== "maintenance");
  if (active.includes("offline") && active.every((status) => status === "offline")) return "offline";
  if (active.includes("offline") || active.includes("degraded")) return "degraded";
  if (active.includes("unknown")) return "unknown";
  return active.length < statuses.length ? "maintenance" : "online";
}

export function judgeFormat(name: FormatName, reply: unknown, component?: string): UntimedVerdict {
  const format: Format = FORMATS[name];
  const { whole, components } = format.read(reply);
  const named = (item: Reading): boolean | undefined => item.names?.some((name) => lower(name) === lower(component));
  const items = component ? components.filter(named) : whole ? [whole] : components;
  if (component && !items.length) return conclude("unknown", "property-missing", "api", component);

  const status = items.length ? rollUp(items.map(({ value }) => statusOf(format, value))) : "unknown";
  const troubled = items.filter(({ value }) => statusOf(format, value) !== "online");
  if (status === "unknown") {
    const value = troubled[0]?.value;
    return conclude(
      status,
      "bad-reply",
      "api",
      isScalar(value) ? `${name} ${String(value).slice(0, 40)}` : `not ${name}`,
    );
  }
  const describe = (item: Reading): string => {
    const words = [...new Set(item.message)].filter((text) => text && typeof text === "string").join("; ");
    // A bare code says less to a reader than our own word for it.
    const isWord = typeof item.value === "string" && /\D/.test(item.value);
    const state = words || (isWord ? item.value : statusOf(format, item.value));
    return item === whole ? `${state}` : `${lower(item.names?.[0]) && item.names?.[0]}: ${state}`;
  };
  const shown = troubled.length ? troubled : items.length === 1 ? items : [];
  return conclude(status, "reported", "api", shown.slice(0, 20).map(describe).join(", ") || `${items.length} up`);
}
