import { type Format, field, listAt, type Reading } from "./format.js";

const HEALTHY = "up pass ok healthy green";

function stateOf(item: unknown): unknown {
  return field(item, "status") ?? field(item, "outcome") ?? field(item, "state");
}

/** The frameworks keep components under different keys, nested or in arrays, so this takes whatever has a state. */
function findComponents(parent: unknown, parentName: unknown, depth: number): Reading[] {
  if (depth > 6 || typeof parent !== "object") return [];
  return Object.entries(parent ?? {}).flatMap(([key, item]) => {
    const name = field(item, "name") ?? (Array.isArray(parent) ? parentName : key);
    const value = stateOf(item);
    const message = [field(item, "output"), field(item, "description"), field(item, "details.error")];
    return [...(value ? [{ value, message, names: [name] }] : []), ...findComponents(item, name, depth + 1)];
  });
}

/** Spring Boot, IETF health+json, ASP.NET Core, MicroProfile and Elasticsearch. */
export const health: Format = {
  path: (page) => (/\/_?healthz?(\/|$)/.test(page.pathname) ? page.href : "health"),
  values: {
    online: HEALTHY,
    degraded: "warn degraded yellow",
    offline: "down fail error unhealthy red out_of_service",
  },
  read(reply) {
    const components = findComponents(reply, "", 0);
    const failing = components.filter(({ value }) => !HEALTHY.split(" ").includes(String(value).toLowerCase()));
    // ASP.NET's default reply is one word of plain text. With `entries`, its state may be the enum's number.
    const state = typeof reply === "string" ? reply : stateOf(reply);
    const value = (field(reply, "entries") && ["Unhealthy", "Degraded", "Healthy"][Number(state ?? -1)]) || state;
    const shards = field(reply, "unassigned_shards");
    const message = [
      value,
      field(reply, "output"),
      ...listAt(reply, "notes"),
      shards && `${field(reply, "cluster_name")}: ${shards} unassigned shards`,
      ...failing.map((item) => [item.names?.[0], item.message?.find(Boolean) ?? item.value].join(": ")),
    ];
    return { whole: { value, message }, components };
  },
};
