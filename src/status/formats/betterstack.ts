import { all, at, component, type Format, pluck } from "./format.js";

export const betterstack: Format = {
  path: () => "index.json",
  values: { online: "operational", degraded: "degraded", offline: "downtime outage", maintenance: "maintenance" },
  read(reply) {
    const included = (type: string): unknown[] => all(reply, "included").filter((item) => at(item, "type") === type);
    // Resolved reports stay listed.
    const open = included("status_report").filter((item) => at(item, "attributes.aggregate_state") !== "resolved");
    return {
      whole: {
        value: at(reply, "data.attributes.aggregate_state"),
        message: [at(reply, "data.attributes.announcement"), ...pluck(open, "attributes.title")],
      },
      components: included("status_page_resource").map(component("attributes.status", "attributes.public_name", "id")),
    };
  },
};
