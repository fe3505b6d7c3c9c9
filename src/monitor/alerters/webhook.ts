import { headers } from "../../fields/config-values.js";
import type { Alerter } from "../model/alert.js";
import { type Plugin, plugin } from "../model/plugin.js";
import { ENDPOINT, poster } from "./post.js";

export const webhook: Plugin<Alerter> = plugin({ ...ENDPOINT, headers }, (fields, origin) => ({
  ...poster(fields, origin, (alert) => alert),
  forPrograms: true,
}));
