import { all, at, component, type Format, pluck } from "./format.js";

export const instatus: Format = {
  path: (_page, component) => (component ? "v3/components.json" : "summary.json"),
  values: {
    online: "up operational",
    degraded: "hasissues degradedperformance partialoutage minoroutage",
    offline: "majoroutage",
    maintenance: "undermaintenance",
  },
  read(reply) {
    const value = at(reply, "page.status");
    const incidents = all(reply, "activeIncidents");
    // The "active" maintenances include future ones.
    const running = all(reply, "activeMaintenances").filter((item) => at(item, "status") === "INPROGRESS");
    return {
      whole: {
        value: value === "HASISSUES" && pluck(incidents, "impact").includes("MAJOROUTAGE") ? "MAJOROUTAGE" : value,
        message: pluck([...incidents, ...running], "name"),
      },
      components: [...all(reply), ...all(reply, "components")]
        .flatMap((item) => [item, ...all(item, "children")])
        .map(component("status", "name", "id")),
    };
  },
};
