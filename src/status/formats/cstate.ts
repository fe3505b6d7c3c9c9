import { all, at, component, type Format, pluck } from "./format.js";

export const cstate: Format = {
  path: () => "index.json",
  values: { online: "ok", degraded: "disrupted", offline: "down", maintenance: "notice" },
  read(reply) {
    const components = all(reply, "systems").map((item) => ({
      ...component("status", "name")(item),
      message: pluck(all(item, "unresolvedIssues"), "title"),
    }));
    return { whole: { value: at(reply, "summaryStatus"), message: pluck(components, "message").flat() }, components };
  },
};
