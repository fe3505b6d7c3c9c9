import { all, at, type Format, type Item } from "./format.js";

const HEALTHY = "up pass ok healthy green";

function stateOf(item: unknown): unknown {
  return at(item, "status") ?? at(item, "outcome") ?? at(item, "state");
}

/** The frameworks keep components under different keys, nested or in arrays, so this takes whatever has a state. */
function findComponents(parent: unknown, parentName: unknown, depth: number): Item[] {
  if (depth > 6 || typeof parent !== "object") return [];
  return Object.entries(parent ?? {}).flatMap(([key, item]) => {
    const name = at(item, "name") ?? (Array.isArray(parent) ? parentName : key);
    const value = stateOf(item);
    const message = [at(item, "output"), at(item, "description"), at(item, "details.error")];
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
    const value = (at(reply, "entries") && ["Unhealthy", "Degraded", "Healthy"][Number(state ?? -1)]) || state;
    const shards = at(reply, "unassigned_shards");
    const message = [
      value,
      at(reply, "output"),
      ...all(reply, "notes"),
      shards && `${at(reply, "cluster_name")}: ${shards} unassigned shards`,
      ...failing.map((item) => [item.names?.[0], item.message?.find(Boolean) ?? item.value].join(": ")),
    ];
    return { whole: { value, message }, components };
  },
};
