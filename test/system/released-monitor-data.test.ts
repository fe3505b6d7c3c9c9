/** A monitor's folder as release 1 left it: config, list, history, queues and published files. */
import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import Libsql from "libsql";
import { afterEach, expect, test } from "vitest";
import { drained, fetchJSON, readJSON, takeTurn } from "../released/turn.js";
import { itemsOf, linesOf, startWorld } from "../released/world.js";
import { cli, folderWith } from "../support/cli.js";
import { closeServers } from "../support/servers.js";

const RELEASED = "test/released/1";
const PUBLISHED = readJSON(RELEASED, "monitor/site/status.json");
const PRIVATE = readJSON(RELEASED, "private-status.json");
const DELIVERED = readJSON(RELEASED, "delivered.json");
/** The release's last round was before this, and every later round is after it. */
const END = Date.parse("2026-12-04T03:00:30Z");
const STILL_DOWN = ["mail", "api", "search"];

afterEach(closeServers);

function releasedFolder() {
  const folder = folderWith();
  cpSync(join(RELEASED, "monitor"), folder, { recursive: true });
  return folder;
}

function turnAfter(minutes, folder) {
  return { build: ".", folder, at: END + minutes * 60_000 };
}

function isOld({ time }) {
  return Date.parse(time) < END;
}

/** What a further round must leave as it is. That round adds to today's figures and to the response times. */
function pastOf({ id, name, url, badge, days, coverage, times }) {
  return { id, name, url, badge, days: days.slice(0, -1), coverage, times: times.slice(0, 13) };
}

/** No route gives single results out, so they are read from the file. A new schema needs its own query here. */
function resultsIn(folder) {
  const database = new Libsql(join(folder, "data/history.db"));
  const sql = "SELECT name, at, status, ms, message FROM results JOIN cases ON id = case_id WHERE at < ? ORDER BY 1, 2";
  const rows = database.prepare(sql).raw().all([END]);
  database.close();
  return rows;
}

function feedIds(folder) {
  return readFileSync(join(folder, "site/feed.xml"), "utf8").match(/(?<=<id>).*?(?=<\/id>)/g);
}

test("every outage, daily figure, result and version is kept and published", async () => {
  const world = await startWorld();
  // With its hosts silent, a cluster's versions can only come from the history.
  world.down = ["mail", "api", "versions"];
  const folder = releasedFolder();
  const everything = await takeTurn(turnAfter(1, folder), ({ api }) => fetchJSON(`${api}monitor/status.json`));
  const published = readJSON(folder, "site/status.json");

  expect(PRIVATE.outages).toHaveLength(6);
  expect(everything.outages).toMatchObject(PRIVATE.outages);
  expect(everything.outages.map(({ end }) => end)).toEqual(PRIVATE.outages.map(({ end }) => end));
  expect(published.outages).toMatchObject(PUBLISHED.outages);
  expect(everything.pages.map(pastOf)).toEqual(PRIVATE.pages.map(pastOf));
  expect(published.pages.map(pastOf)).toEqual(PUBLISHED.pages.map(pastOf));
  for (const [index, page] of PRIVATE.pages.entries()) {
    expect(everything.pages[index].days.at(-1), page.name).toBeCloseTo(page.days.at(-1), -0.5);
    expect(everything.pages[index].uptime, page.name).toBeCloseTo(page.uptime, 0);
  }
  expect(published.clusters[0].modules[0].cells).toMatchObject([{ version: "1.4.0" }, { version: "1.5.0" }]);

  const results = resultsIn(releasedFolder());
  expect(results).toHaveLength(9 * 13);
  expect(resultsIn(folder)).toEqual(results);
});

test("the feed's entries keep their ids, and the badges their paths", async () => {
  await startWorld();
  const folder = releasedFolder();
  const ids = feedIds(folder);
  rmSync(join(folder, "site/badges"), { recursive: true });
  await takeTurn(turnAfter(1, folder));

  expect(ids).toHaveLength(7);
  expect(feedIds(folder).sort()).toEqual(ids.sort());
  // The release's feed is taken for the monitor's own, and so is brought up to date.
  expect(readFileSync(join(folder, "site/feed.xml"), "utf8")).toContain("2026-12-04T03:01:");
  for (const { badge } of PUBLISHED.pages) expect(readFileSync(join(folder, "site", badge), "utf8")).toContain("<svg");
});

test("each alerter and each store gets its own backlog, unchanged and in order", async () => {
  const world = await startWorld();
  await takeTurn(turnAfter(1, releasedFolder()), drained);

  for (const [name, count] of Object.entries({ webhook: 5, pager: 4, archive: 9 })) {
    const queued = itemsOf(DELIVERED, name).filter(isOld);
    expect(queued, name).toHaveLength(count);
    expect(itemsOf(world.received, name).filter(isOld), name).toEqual(queued);
  }
  const isOldLine = (line) => Number(line.split(" ").at(-1)) < END;
  for (const [name, count] of Object.entries({ "influx-a": 41, "influx-b": 21 })) {
    const queued = linesOf(DELIVERED, name).filter(isOldLine);
    expect(queued, name).toHaveLength(count);
    expect(linesOf(world.received, name).filter(isOldLine), name).toEqual(queued);
  }
});

test("an open outage gets no second down and one recovery, and a first failure still counts", async () => {
  const world = await startWorld();
  const folder = releasedFolder();
  const alertsOfTurn = async (minutes, down) => {
    world.down = down;
    world.received = {};
    await takeTurn(turnAfter(minutes, folder), drained);
    const alerts = itemsOf(world.received, "webhook").filter((alert) => !isOld(alert));
    return alerts.map(({ title, kind, since }) => `${title} ${kind} since ${since.slice(0, 16)}`).sort();
  };

  expect(await alertsOfTurn(1, STILL_DOWN)).toEqual(["Search down since 2026-12-04T03:00"]);
  expect(await alertsOfTurn(2, [])).toEqual([
    "API recovered since 2026-12-03T21:00",
    "Mail recovered since 2026-12-02T09:00",
    "Search recovered since 2026-12-04T03:00",
  ]);
  expect(await alertsOfTurn(3, [])).toEqual([]);
  expect(world.received.webhook).toBeUndefined();

  const ended = { end: expect.stringMatching(/^2026-12-04T03:02/) };
  const { outages } = readJSON(folder, "site/status.json");
  expect(outages.slice(1)).toMatchObject(PUBLISHED.outages.map((outage) => ({ ...ended, ...outage })));
});

test("pages keep their ids", async () => {
  const url = "https://a.test/";
  const pages = [
    { url },
    { url, image: `${url}i.png`, expect: { status: 200 } },
    { url, statusAPI: { format: "statuspage", component: "API" } },
  ];
  const folder = folderWith({
    "servers.json": { format: 1, groups: [{ pages }] },
    "crowd-status.yaml": { site: "servers.json", cases: { local: { test: "exec", data: { command: "true" } } } },
  });
  // Only the local case runs. The pages are published as unchecked, and nothing is sent to their host.
  const run = await cli(["check", "--path", "local", "--publish", "status.json"], folder);
  expect(run).toMatchObject({ code: 0 });
  expect(readJSON(folder, "status.json").pages).toMatchObject([
    { id: "91c7qw3s7a", reason: "unchecked" },
    { id: "3tm0r91u97", reason: "unchecked" },
    { id: "bjdjvvxipj", reason: "unchecked" },
  ]);
});
