import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Scheduler } from "./scheduler.js";

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

function start(cases, ms = 0) {
  const runs = [];
  const scheduler = new Scheduler(async ({ key }) => {
    runs.push(`${key} ${Math.round(Date.now() / 1000)}`);
    if (ms) await new Promise((resolve) => setTimeout(resolve, ms));
  });
  scheduler.update(cases);
  return { runs, scheduler };
}

const every = (key, seconds) => ({ key, timing: { interval: seconds * 1000 } });

test("intervals start at once, cron waits for its time, and stop ends both", async () => {
  const { runs, scheduler } = start([
    every("a", 100),
    { key: "b", timing: { cron: "*/2 * * * *" } },
    { key: "c", timing: "once" },
    { key: "d", timing: "never" },
  ]);
  await vi.advanceTimersByTimeAsync(250_000);
  scheduler.stop();
  expect([runs, vi.getTimerCount()]).toEqual([["a 0", "c 0", "a 100", "b 120", "a 200", "b 240"], 0]);
});

test("a case never overlaps itself", async () => {
  const { runs } = start([every("a", 10)], 15_000);
  await vi.advanceTimersByTimeAsync(45_000);
  expect(runs).toEqual(["a 0", "a 20", "a 40"]);
});

test("a reload keeps the timers of unchanged cases", async () => {
  const { runs, scheduler } = start([every("same", 10), every("changed", 10), every("gone", 10)]);
  await vi.advanceTimersByTimeAsync(4000);
  scheduler.update([every("same", 10), every("changed", 20)]);
  await vi.advanceTimersByTimeAsync(7000);
  expect(runs.slice(3)).toEqual(["changed 4", "same 10"]);
});
