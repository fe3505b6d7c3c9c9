import { expect, test } from "vitest";
import { faultRun } from "../faults/fault-run.js";
import { faultsIn } from "../faults/judge.js";

test("through every kind of fault, each true outage is announced and no false one", { timeout: 180_000 }, async () => {
  const { caused, outages, faults } = await faultRun(1, 36);
  expect(faults).toEqual([]);
  expect(Object.values(caused)).toEqual([4, 4, 4, 4, 4, 4]);
  expect(outages).toBeGreaterThan(5);
});

test("the judge of that run finds a silence, a false alarm and a doubled alert", () => {
  const outage = { start: 10_000, end: 20_000, observed: 50 };
  const told = (...times) => times.map((at, index) => ({ kind: index % 2 ? "recovered" : "down", at }));
  expect(faultsIn(told(11_000, 21_000), [outage])).toEqual([]);
  expect(faultsIn([], [outage])).toEqual([expect.stringContaining("silent")]);
  expect(faultsIn(told(11_000, 21_000, 50_000, 51_000), [outage])).toEqual(["a false alarm at 50000"]);
  expect(faultsIn([...told(11_000), ...told(12_000, 21_000)], [outage])).toContain("down out of turn at 12000");
});
