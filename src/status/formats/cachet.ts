import { all, at, type Format, type Item } from "./format.js";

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
    const value = at(reply, "data.status");
    const components = all(reply, "data").flatMap((row): Item[] => {
      const item = at(row, "attributes") ?? row;
      const status = at(item, "latest_status") ?? at(item, "status");
      const message = [at(item, "status_name") ?? at(status, "human")];
      const names = [at(item, "name"), at(row, "id")];
      return at(item, "enabled") === false ? [] : [{ value: at(status, "value") ?? status, message, names }];
    });
    // Components on a further page may be in any state.
    if (at(reply, "meta.pagination.links.next_page") || at(reply, "links.next"))
      components.push({ value: "more pages" });
    return { whole: value ? { value, message: [at(reply, "data.message")] } : undefined, components };
  },
};
