import { headers } from "../../fields/config-values.js";
import type { Alert } from "../model/alert.js";
import { type Plugin, plugin } from "../model/plugin.js";
import type { Sink } from "../model/sink.js";
import { ENDPOINT, poster } from "./post.js";

export const webhook: Plugin<Sink<Alert>> = plugin({ ...ENDPOINT, headers }, (fields, origin) =>
  poster(fields, origin, (alert) => alert),
);
