import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../../test/support/cli.js";
import { Database } from "../history/database.js";
import { DeliveryError } from "../model/sink.js";
import { Outbox } from "./outbox.js";
import { DeliveryQueue } from "./queue.js";

async function setUp(capacity) {
  const database = await Database.open(folderWith(), 0);
  const queue = new DeliveryQueue(database, () => {}, capacity);
  const outbox = new Outbox(queue, () => {});
  onTestFinished(() => outbox.finish(0, 0).then(() => database.close()));
  const deliverTo = (deliver) => outbox.setTargets(new Map([["t", { sink: { deliver }, batch: 1 }]]));
  return { queue, outbox, deliverTo };
}

test("a full queue drops its oldest items", async () => {
  const { queue, outbox, deliverTo } = await setUp(3);
  const got = [];
  for (const item of [1, 2, 3, 4, 5]) queue.add("t", item);
  deliverTo(async (items) => got.push(...items));
  await outbox.finish(5000, 0);
  expect(got).toEqual([3, 4, 5]);
});

test("it waits as long as the receiver asks, keeps the order, and drops only what is refused for good", async () => {
  const { queue, outbox, deliverTo } = await setUp();
  const failures = [new DeliveryError("busy", false, 1500), undefined, new DeliveryError("bad", true)];
  const attempts = [];
  for (const item of ["a", "b", "c"]) queue.add("t", item);
  deliverTo(async ([item]) => {
    attempts.push([item, performance.now()]);
    const failure = failures.shift();
    if (failure) throw failure;
  });
  await outbox.finish(15_000, 15_000);
  expect([attempts.map(([item]) => item), queue.pending.get("t")]).toEqual([["a", "a", "b", "c"], 0]);
  expect(attempts[1][1] - attempts[0][1]).toBeGreaterThan(1400);
});

test("a data folder serves one process at a time, and a newer database is refused", async () => {
  const folder = folderWith();
  const first = await Database.open(folder, 0);
  await expect(Database.open(folder, 0)).rejects.toThrow("Another crowd-status is using it");
  first.run("PRAGMA user_version = 99");
  first.close();
  await expect(Database.open(folder, 0)).rejects.toThrow("from a newer crowd-status");
});
