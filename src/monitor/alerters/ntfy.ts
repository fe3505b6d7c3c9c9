import { cut } from "../../base/text.js";
import { exactText, wholeNumber } from "../../fields/config-values.js";
import { refuse, text } from "../../fields/values.js";
import { basicAuth } from "../../net/exchange.js";
import type { Alert } from "../model/alert.js";
import { type Plugin, plugin } from "../model/plugin.js";
import type { Sink } from "../model/sink.js";
import { factLines, wordingOf } from "../model/wording.js";
import { ENDPOINT, poster } from "./post.js";

const FIELDS = {
  ...ENDPOINT,
  topic: text,
  token: exactText,
  user: text,
  password: exactText,
  priority: wholeNumber(1, 5),
};

/** ntfy takes 4,096 bytes, and a UTF-16 unit is at most three. */
const MAX_MESSAGE = 1365;

export const ntfy: Plugin<Sink<Alert>> = plugin(FIELDS, (fields, origin) => {
  const { url = "https://ntfy.sh/", token, user, password = "", priority = 4 } = fields;
  // JSON goes to the server's root, so a URL that ends in the topic is taken apart.
  const address = new URL(url);
  const [, root = address.pathname, last] =
    (fields.topic ? undefined : /^(.*\/)([^/]+)\/?$/.exec(address.pathname)) ?? [];
  const topic = fields.topic ?? last ?? "";
  if (!/^[\w-]{1,64}$/.test(topic))
    refuse('needs a topic of 1 to 64 letters, digits, - and _, as "topic" or at the end of "url"');
  address.pathname = root;
  origin.secrets.add(url);
  const authorization = token ? `Bearer ${token}` : user && basicAuth(user, password);
  return poster({ ...fields, url: address.href, headers: authorization ? { authorization } : {} }, origin, (alert) => {
    const wording = wordingOf(alert);
    const { subject: title, good } = wording;
    return {
      topic,
      title,
      message: cut(factLines(wording), MAX_MESSAGE),
      priority: good ? 3 : priority,
      tags: [good ? "green_circle" : "red_circle"],
    };
  });
});
