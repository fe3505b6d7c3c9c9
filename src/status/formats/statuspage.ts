import { componentReader, type Format, field, listAt, pluck } from "./format.js";

/** Atlassian Statuspage, and incident.io's copy of its API. */
export const statuspage: Format = {
  path: () => "api/v2/summary.json",
  values: {
    online: ["none", "operational"],
    degraded: ["minor", "major", "degraded_performance", "partial_outage"],
    offline: ["critical", "major_outage"],
    maintenance: ["maintenance", "under_maintenance"],
  },
  read: (reply) => ({
    whole: {
      value: field(reply, "status.indicator"),
      message: [field(reply, "status.description"), ...pluck(listAt(reply, "incidents"), "name")],
    },
    components: listAt(reply, "components").map(componentReader("status", "name", "id")),
  }),
};
