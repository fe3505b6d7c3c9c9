import type { StatusRules } from "../list/types.js";
import { isScalar, type Scalar } from "../list/values.js";
import { type Finding, finding } from "./verdict.js";

/** Walks a path through a reply's own properties. */
export function valueAt(root: unknown, ...path: (string | number)[]): unknown {
  let value = root;
  for (const key of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string | number, unknown>)[key];
  }
  return value;
}

/** Judges one property of a reply. `failing` says that the reply came with an HTTP error code. */
export function applyRules(rules: StatusRules, reply: unknown, failing: boolean): Finding {
  const value = valueAt(reply, ...rules.path);
  if (!isScalar(value)) return finding("unknown", "property-missing", "api", rules.path.join("."));
  const isIn = (values?: Scalar[]): boolean => values?.some((item) => String(item) === String(value)) ?? false;
  const report = (status: Finding["status"]): Finding =>
    finding(status, "reported", "api", `${rules.path.at(-1) ?? "value"} = ${value}`);

  if (isIn(rules.degraded)) return report("degraded");
  if (rules.up) return report(isIn(rules.up) ? "online" : "offline");
  if (isIn(rules.down)) return report("offline");
  return report(failing ? "unknown" : "online");
}
