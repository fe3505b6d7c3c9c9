import { type Plugin, plugin } from "../config/plugin.js";
import type { Sink } from "../history/sink.js";
import { type Alert, factLines, wordingOf } from "./alert.js";

/** On stderr, so that a report on stdout stays whole. */
export const log: Plugin<Sink<Alert>> = plugin({}, () => ({
  async deliver(alerts) {
    for (const alert of alerts) {
      const wording = wordingOf(alert);
      console.error(
        `${alert.time} ${wording.good ? "INFO" : "WARN"} ${wording.subject}. ${factLines(wording).replaceAll("\n", "; ")}`,
      );
    }
  },
}));
