import { headers } from "../../fields/config-values.js";
import { type Plugin, plugin } from "../config/plugin.js";
import type { Sink } from "../history/sink.js";
import type { Alert } from "./alert.js";
import { ENDPOINT, poster } from "./post.js";

export const webhook: Plugin<Sink<Alert>> = plugin({ ...ENDPOINT, headers }, (fields, origin) =>
  poster(fields, origin, (alert) => alert),
);
