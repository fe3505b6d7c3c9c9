import { expect, test } from "vitest";
import { folderWith } from "../../../test/support/cli.js";
import { DAY } from "../../base/time.js";
import { advance } from "./advance.js";
import { Database } from "./database.js";
import { History } from "./history.js";

test("results are kept for 30 days, and daily figures for good", async () => {
  const database = await Database.open(folderWith(), 0);
  const history = new History(database);
  for (const day of [1, 20, 40]) {
    const circumstances = { rule: { after: 1, on: "offline" }, standsUntil: 0 };
    history.write("a", "a", advance(history.state("a"), { status: "online", checkedAt: day * DAY }, circumstances));
  }
  expect(database.rows("SELECT at FROM results").flat()).toEqual([20 * DAY, 40 * DAY]);
  expect(
    history
      .days(["a"], 0)
      .get("a")
      .map(({ day }) => day),
  ).toEqual([1, 20, 40]);
  database.close();
});
