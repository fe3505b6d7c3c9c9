import { all, at, component, type Format, pluck } from "./format.js";

export const statusio: Format = {
  // The API is on Status.io's own host, under an id that the page's URL does not hold.
  path: (page) => (page.host === "api.status.io" ? page.href : undefined),
  values: { online: "100", degraded: "300 400 600", offline: "500", maintenance: "200" },
  read: (reply) => ({
    whole: {
      value: at(reply, "result.status_overall.status_code"),
      message: [at(reply, "result.status_overall.status"), ...pluck(all(reply, "result.incidents"), "name")],
    },
    components: all(reply, "result.status").map((item) => ({
      ...component("status_code", "name", "id")(item),
      message: [at(item, "status")],
    })),
  }),
};
