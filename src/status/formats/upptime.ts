import { all, component, type Format } from "./format.js";

export const upptime: Format = {
  path: () => "history/summary.json",
  values: { online: "up", degraded: "degraded", offline: "down" },
  read: (reply) => ({ components: all(reply).map(component("status", "name", "slug")) }),
};
