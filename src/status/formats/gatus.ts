import { all, at, type Format, pluck } from "./format.js";

export const gatus: Format = {
  path: () => "api/v1/endpoints/statuses?pageSize=1",
  values: { online: "true", offline: "false" },
  read: (reply) => ({
    components: [reply].flat().map((item) => {
      const newest = all(item, "results").at(-1);
      const failed = all(newest, "conditionResults").filter((result) => !at(result, "success"));
      return {
        value: at(newest, "success"),
        message: [...all(newest, "errors"), ...pluck(failed, "condition")],
        names: [at(item, "name"), at(item, "key")],
      };
    }),
  }),
};
