import { type Plugin, plugin } from "../config/plugin.js";
import type { Sink } from "../history/sink.js";
import { type Alert, wordingOf } from "./alert.js";
import { ENDPOINT, poster } from "./post.js";

/** Discord has no plain text, so its Markdown is escaped. */
function escaped(text: string): string {
  return text.replace(/[\\*_~`|<>[\]@]|^[#-]/g, "\\$&");
}

export const discord: Plugin<Sink<Alert>> = plugin(ENDPOINT, (fields, origin) =>
  poster(fields, origin, (alert) => {
    const { subject, facts, good } = wordingOf(alert);
    const embed = {
      title: escaped(subject),
      color: good ? 0x1fa45a : 0xe0393e,
      timestamp: alert.time,
      fields: facts.map(([name, value]) => ({ name, value: escaped(value) })),
    };
    return { embeds: [embed], allowed_mentions: { parse: [] } };
  }),
);
