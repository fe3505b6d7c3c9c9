import { type Format, field, listAt, type Reading } from "./format.js";

const HEALTHY = ["up", "pass", "ok", "healthy", "green"];
/** ASP.NET's states, by the number that each has in its enum. */
const ASP_NET_STATES = ["Unhealthy", "Degraded", "Healthy"];
const MAX_NESTING = 6;

function stateOf(item: unknown): unknown {
  return field(item, "status") ?? field(item, "outcome") ?? field(item, "state");
}

/** The frameworks keep components under different keys, nested or in arrays, so this takes whatever has a state. */
function findComponents(parent: unknown, parentName: unknown, depth: number): Reading[] {
  if (depth > MAX_NESTING || typeof parent !== "object") return [];
  return Object.entries(parent ?? {}).flatMap(([key, item]) => {
    const name = field(item, "name") ?? (Array.isArray(parent) ? parentName : key);
    const value = stateOf(item);
    const message = [field(item, "output"), field(item, "description"), field(item, "details.error")];
    const nested = findComponents(item, name, depth + 1);
    return value ? [{ value, message, names: [name] }, ...nested] : nested;
  });
}

function overallState(reply: unknown): unknown {
  // ASP.NET's default reply is one word of plain text.
  if (typeof reply === "string") return reply;
  const state = stateOf(reply);
  const isASPNet = Boolean(field(reply, "entries"));
  if (!isASPNet || state === undefined || state === null) return state;
  return ASP_NET_STATES[Number(state)] ?? state;
}

function describeFailure({ names, message, value }: Reading): string {
  const cause = message?.find(Boolean) ?? value;
  return [names?.[0], cause].join(": ");
}

/** Spring Boot, IETF health+json, ASP.NET Core, MicroProfile and Elasticsearch. */
export const health: Format = {
  path: (page) => (/\/_?healthz?(\/|$)/.test(page.pathname) ? page.href : "health"),
  values: {
    online: HEALTHY,
    degraded: ["warn", "degraded", "yellow"],
    offline: ["down", "fail", "error", "unhealthy", "red", "out_of_service"],
  },
  read(reply) {
    const components = findComponents(reply, "", 0);
    const failing = components.filter(({ value }) => !HEALTHY.includes(String(value).toLowerCase()));
    const value = overallState(reply);
    const shards = field(reply, "unassigned_shards");
    const message = [
      value,
      field(reply, "output"),
      ...listAt(reply, "notes"),
      shards && `${field(reply, "cluster_name")}: ${shards} unassigned shards`,
      ...failing.map(describeFailure),
    ];
    return { whole: { value, message }, components };
  },
};
