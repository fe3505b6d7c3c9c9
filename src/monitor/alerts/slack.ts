import { type Plugin, plugin } from "../config/plugin.js";
import type { Sink } from "../history/sink.js";
import { type Alert, factLines, wordingOf } from "./alert.js";
import { ENDPOINT, poster } from "./post.js";

/** These three make links and mentions even where formatting is off. */
function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export const slack: Plugin<Sink<Alert>> = plugin(ENDPOINT, (fields, origin) =>
  poster(fields, origin, (alert) => {
    const wording = wordingOf(alert);
    return {
      text: escaped(`${wording.good ? "🟢" : "🔴"} ${wording.subject}\n${factLines(wording)}`),
      mrkdwn: false,
      unfurl_links: false,
    };
  }),
);
