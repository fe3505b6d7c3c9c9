import type { Status } from "../../status/verdict.js";
import type { RunSummary } from "./run-summary.js";

/** What the `webhook` alerter sends, and a user's alerter gets. */
export interface Alert extends RunSummary {
  /** The same on every attempt, so that a receiver can tell a repeat. */
  id: string;
  kind: "down" | "recovered" | "test";
  from: Status;
  to: Status;
  /** ISO 8601: when the failures began. */
  since: string;
  /** On recovery: how long the outage lasted. */
  seconds?: number;
}

/** The default export of a user's alerter. It throws to have the alert offered again. */
export type AlerterModule<Settings = Record<string, unknown>> = (
  alert: Alert,
  settings: Settings,
  context: { signal: AbortSignal },
) => unknown;
