import { all, at, component, type Format } from "./format.js";

/** IML Appmonitor: a client's reply, or the server's `/api/health`. */
export const appmonitor: Format = {
  path: () => "api/health",
  values: { online: "0", degraded: "2", offline: "3" },
  read(reply) {
    const components = all(reply, "checks").map((item) => ({
      ...component("result", "name")(item),
      message: [at(item, "value")],
    }));
    // A client may cap a check's effect, so its own result stands, whatever its checks say.
    const value = at(reply, "meta.result") ?? at(reply, "monitoring.status");
    const failing = components.flatMap((item) => (Number(item.value) ? item.message : []));
    return { whole: { value, message: [at(reply, "monitoring.statusmessage"), ...failing] }, components };
  },
};
