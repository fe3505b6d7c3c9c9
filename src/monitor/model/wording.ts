import { cut, oneLine } from "../../base/text.js";
import { SECOND, showSpan } from "../../base/time.js";
import type { Alert } from "./alert.js";

export interface Wording {
  /** One line. */
  subject: string;
  facts: [name: string, value: string][];
  good: boolean;
}

/** Plain text, short enough for every channel even after escaping. Each channel does its own escaping. */
export function wordingOf(alert: Alert): Wording {
  const title = cut(oneLine(alert.title), 90);
  const subject = {
    down: `${title} is ${alert.to === "degraded" ? "degraded" : "down"}`,
    recovered: `${title} is up again after ${showSpan((alert.seconds ?? 0) * SECOND)}`,
    test: "Test alert from crowd-status",
  }[alert.kind];
  const facts = [
    [alert.kind === "down" ? "Cause" : "Result", alert.message],
    ["URL", alert.url],
    ["Application", alert.app],
    ["Environment", alert.env],
    ["Case", alert.case],
    ["Since", alert.kind !== "test" && alert.since],
    ["Seen from", alert.monitor],
  ] as const;
  return {
    subject,
    good: alert.kind !== "down",
    facts: facts.flatMap(([name, value], index): Wording["facts"] =>
      value ? [[name, cut(oneLine(value), index < 2 ? 400 : 100)]] : [],
    ),
  };
}

export function factLines({ facts }: Wording): string {
  return facts.map(([name, value]) => `${name}: ${value}`).join("\n");
}
