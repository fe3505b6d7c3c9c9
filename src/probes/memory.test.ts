import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { HOUR, MINUTE } from "../base/time.js";
import { MethodMemory } from "./memory.js";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

test("the loss of a rung is suspicious for a day", () => {
  const rung = new MethodMemory("cors", "https://lost.test/");
  rung.worked();
  expect(rung.failed()).toBe(true);
  vi.advanceTimersByTime(23 * HOUR);
  expect(rung.failed()).toBe(true);
  vi.advanceTimersByTime(2 * HOUR);
  expect(rung.failed()).toBe(false);
});

test("a rung that never worked is tried again now and then", () => {
  const rung = new MethodMemory("cors", "https://never.test/");
  expect([rung.worthTrying, rung.failed(), rung.worthTrying]).toEqual([true, false, false]);
  vi.advanceTimersByTime(16 * MINUTE);
  expect(rung.worthTrying).toBe(true);
});
