import { componentReader, type Format, listAt } from "./format.js";

export const upptime: Format = {
  path: () => "history/summary.json",
  values: { online: ["up"], degraded: ["degraded"], offline: ["down"] },
  read: (reply) => ({ components: listAt(reply).map(componentReader("status", "name", "slug")) }),
};
