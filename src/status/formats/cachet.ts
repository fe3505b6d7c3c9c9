import { type Format, field, listAt, type Reading } from "./format.js";

/** Cachet 2 and 3: the list of components, or the `status` route. */
export const cachet: Format = {
  path: () => "api/v1/components?per_page=100",
  values: {
    online: "1 success operational",
    degraded: "2 3 info partial_outage",
    offline: "4 danger major_outage",
    maintenance: "6 under_maintenance",
  },
  read(reply) {
    const value = field(reply, "data.status");
    const components = listAt(reply, "data").flatMap((row): Reading[] => {
      const item = field(row, "attributes") ?? row;
      const status = field(item, "latest_status") ?? field(item, "status");
      const message = [field(item, "status_name") ?? field(status, "human")];
      const names = [field(item, "name"), field(row, "id")];
      return field(item, "enabled") === false ? [] : [{ value: field(status, "value") ?? status, message, names }];
    });
    // Components on a further page may be in any state.
    if (field(reply, "meta.pagination.links.next_page") || field(reply, "links.next"))
      components.push({ value: "more pages" });
    return { whole: value ? { value, message: [field(reply, "data.message")] } : undefined, components };
  },
};
