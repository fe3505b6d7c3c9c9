import { all, at, component, type Format, pluck } from "./format.js";

/** Atlassian Statuspage, and incident.io's copy of its API. */
export const statuspage: Format = {
  path: () => "api/v2/summary.json",
  values: {
    online: "none operational",
    degraded: "minor major degraded_performance partial_outage",
    offline: "critical major_outage",
    maintenance: "maintenance under_maintenance",
  },
  read: (reply) => ({
    whole: {
      value: at(reply, "status.indicator"),
      message: [at(reply, "status.description"), ...pluck(all(reply, "incidents"), "name")],
    },
    components: all(reply, "components").map(component("status", "name", "id")),
  }),
};
