import type { Alerter } from "../model/alert.js";
import { type Plugin, plugin } from "../model/plugin.js";
import { factLines, wordingOf } from "../model/wording.js";
import { ENDPOINT, poster } from "./post.js";

/** These three make links and mentions even where formatting is off. */
function escaped(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

export const slack: Plugin<Alerter> = plugin(ENDPOINT, (fields, origin) =>
  poster(fields, origin, (alert) => {
    const wording = wordingOf(alert);
    return {
      text: escaped(`${wording.good ? "🟢" : "🔴"} ${wording.subject}\n${factLines(wording)}`),
      mrkdwn: false,
      unfurl_links: false,
    };
  }),
);
