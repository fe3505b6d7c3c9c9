import fc from "fast-check";
import { expect, test } from "vitest";
import { STATUSES } from "../../status/verdict.js";
import { advance } from "./advance.js";

/** The state goes through JSON at each step, as it does across a restart. A status with `*` has a dependency down. */
function alertsFor(steps, rule = {}) {
  let state;
  return steps.flatMap((step, at) => {
    const verdict = { status: step.replace("*", ""), message: `cause ${at}`, checkedAt: at };
    const change = advance(state, verdict, {
      rule: { after: 1, on: "offline", ...rule },
      standsUntil: at + 5,
      dependencyDown: step.endsWith("*"),
    });
    state = JSON.parse(JSON.stringify(change.state));
    return change.alert ? `${change.alert.kind}@${at}` : [];
  });
}

test.each([
  ["online online degraded unknown", {}, ""],
  ["offline offline offline online", {}, "down@0 recovered@3"],
  ["offline online offline offline online", { after: 2 }, "down@3 recovered@4"],
  ["offline maintenance offline", {}, "down@0"],
  ["offline unknown online", {}, "down@0 recovered@2"],
  ["offline* offline* online", {}, ""],
  ["offline* offline online", {}, "down@1 recovered@2"],
  ["degraded offline degraded online", { on: "degraded" }, "down@0 down@1 recovered@3"],
  ["offline maintenance offline online", { after: 2 }, ""],
])("%s with %j alerts: %s", (steps, rule, expected) => {
  expect(alertsFor(steps.split(" "), rule).join(" ")).toBe(expected);
});

test("each run of failures that is long enough gives exactly one alert, and one more when it ends", () => {
  const holds = (steps, after) => {
    const known = steps
      .map((status) => ({ offline: "x", online: ".", degraded: ".", maintenance: "m" })[status] ?? "")
      .join("");
    const expected = (known.match(new RegExp(`x{${after}}[xm]*\\.?`, "g")) ?? []).flatMap((run) =>
      run.endsWith(".") ? ["down", "recovered"] : ["down"],
    );
    expect(alertsFor(steps, { after }).map((alert) => alert.split("@")[0])).toEqual(expected);
  };
  fc.assert(
    fc.property(
      fc.array(fc.constantFrom("offline", ...STATUSES), { maxLength: 40, size: "max" }),
      fc.integer({ min: 1, max: 4 }),
      holds,
    ),
    { seed: 1, numRuns: 500 },
  );
});
