import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Libsql from "libsql";
import { afterEach, expect, test } from "vitest";
import { cli, folderWith, startMonitor } from "../support/cli.js";
import { startReceiver } from "../support/receiver.js";
import { closeServers, hang, reply, reset, serve } from "../support/servers.js";

afterEach(closeServers);

const [UP, DOWN] = [reply(200), reply(503)];

async function setUp(more = {}) {
  const [target, receiver] = [await serve(UP), await startReceiver()];
  const config = {
    site: "site",
    interval: "200ms",
    alerters: { ops: { type: "webhook", url: `${receiver.url}/SECRET` } },
    alerts: { after: 2 },
    ...more,
  };
  const list = [{ name: "Web", pages: [{ name: "Shop", url: target.url, timeout: 1000 }] }];
  const folder = folderWith({ "crowd-status.json": config, "site/servers.json": list });
  return {
    ...{ target, receiver, folder, list },
    kinds: () => receiver.bodies.map(({ kind }) => kind),
    edit: (changes) =>
      writeFileSync(
        join(folder, "crowd-status.json"),
        typeof changes === "string" ? changes : JSON.stringify({ ...config, ...changes }),
      ),
    snapshot: () => JSON.parse(readFileSync(join(folder, "site/status.json"), "utf8")),
    /** Lets several more checks happen. */
    async checks() {
      const wanted = target.requests.length + 4;
      await expect.poll(() => target.requests.length).toBeGreaterThanOrEqual(wanted);
    },
  };
}

async function stop(monitor, signal) {
  monitor.process.kill(signal);
  return monitor.exited;
}

test("one alert an outage and one a recovery, across changing errors, reloads, maintenance and a restart", async () => {
  const { target, receiver, folder, list, kinds, edit, checks, snapshot } = await setUp();
  const first = await startMonitor(folder);
  await checks();
  target.handler = (request, response) => (target.requests.length % 2 ? reset : hang)(request, response);
  await expect.poll(kinds).toEqual(["down"]);
  target.handler = DOWN;

  edit("{ broken");
  await expect.poll(() => first.stderr).toContain("the last good one runs on");
  await checks();
  edit({ name: "Renamed" });
  await expect.poll(() => snapshot().name).toBe("Renamed");
  writeFileSync(
    join(folder, "site/servers.json"),
    JSON.stringify({ notices: [{ kind: "maintenance", title: "Move" }], groups: list }),
  );
  await expect.poll(() => snapshot().pages[0].status).toBe("maintenance");
  writeFileSync(join(folder, "site/servers.json"), JSON.stringify(list));
  await expect.poll(() => snapshot().pages[0].status).toBe("offline");
  expect(await stop(first, "SIGTERM")).toBe(0);

  await startMonitor(folder);
  await checks();
  target.handler = UP;
  await checks();
  await expect.poll(kinds).toEqual(["down", "recovered"]);
  expect(receiver.bodies).toMatchObject([
    { case: "site.web.shop", from: "online", to: "offline" },
    { from: "offline", to: "online", since: receiver.bodies[0].since },
  ]);
  expect(receiver.bodies[1].seconds).toBeGreaterThan(2);
  await expect.poll(() => snapshot().outages).toMatchObject([{ end: expect.any(String) }]);
  expect(readFileSync(join(folder, "site/feed.xml"), "utf8")).toContain("Shop was down for");
});

test("alerts outlive kill -9 while the receiver is down, and a new start sends them at once", async () => {
  const { target, receiver, folder, kinds, checks } = await setUp();
  receiver.handler = reply(503, "", { "Retry-After": "3000" });
  target.handler = DOWN;
  const first = await startMonitor(folder);
  await expect.poll(() => first.stderr).toContain("will be tried again");
  target.handler = UP;
  await checks();
  await stop(first, "SIGKILL");
  expect([receiver.requests.length, first.stdout + first.stderr]).toEqual([1, expect.not.stringContaining("SECRET")]);

  receiver.handler = receiver.accept;
  await startMonitor(folder);
  await checks();
  await expect.poll(kinds).toEqual(["down", "recovered"]);
});

test("separate and overlapping check --publish runs alert once, and keep an alert that could not be sent", async () => {
  const { target, receiver, folder, kinds, snapshot } = await setUp();
  const check = () => cli(["check", "--publish", "site/status.json", "--valid-for", "1h"], folder);
  target.handler = DOWN;
  expect([(await check()).code, kinds()]).toEqual([2, []]);
  await Promise.all([check(), check(), check()]);
  expect(kinds()).toEqual(["down"]);
  [target.handler, receiver.handler] = [UP, reply(429, "", { "Retry-After": "60" })];
  expect(await check()).toMatchObject({ code: 0, stderr: expect.stringContaining("HTTP 429") });
  receiver.handler = receiver.accept;
  await check();
  await check();
  expect(kinds()).toEqual(["down", "recovered"]);
  expect(Date.parse(snapshot().validUntil) - Date.parse(snapshot().createdAt)).toBe(3_600_000);
});

test("a second monitor on one data folder refuses to start", async () => {
  const { folder } = await setUp();
  await startMonitor(folder);
  expect(await cli(["monitor", "--port", "0", "--api-port", "0"], folder)).toMatchObject({
    code: 3,
    stderr: expect.stringContaining("Another crowd-status is using it"),
  });
});

test("no alert for a case whose dependency is down, even before that one's own turn, or inside a daily window", async () => {
  const router = await serve(UP);
  const web = { test: "web/http", data: { url: router.url } };
  const cases = {
    router: { ...web, interval: "1h" },
    "site.web.shop": { dependsOn: "router" },
    nightly: { ...web, maintenance: { start: "00:00", duration: "24h" } },
  };
  const { target, folder, kinds, checks } = await setUp({ cases });
  await startMonitor(folder);
  await checks();
  router.handler = target.handler = DOWN;
  await checks();
  await checks();
  expect(kinds()).toEqual([]);
  router.handler = UP;
  await expect.poll(kinds).toEqual(["down"]);
});

test("a case that has been made private is gone from the public port before the first round ends", async () => {
  const job = await serve(DOWN);
  const cases = (isPublic) => ({ cases: { payroll: { public: isPublic, test: "web/http", data: { url: job.url } } } });
  const { target, folder, list, edit, snapshot } = await setUp(cases(true));
  const first = await startMonitor(folder);
  await expect.poll(() => existsSync(join(folder, "site/status.json")) && snapshot().outages.length).toBe(1);
  await stop(first, "SIGTERM");

  edit(cases(false));
  list[0].pages[0].timeout = 60_000;
  writeFileSync(join(folder, "site/servers.json"), JSON.stringify(list));
  target.handler = hang;
  const { page } = await startMonitor(folder);
  for (const name of ["status.json", "feed.xml", "badges/payroll.svg"]) {
    expect(await (await fetch(page + name)).text(), name).not.toContain("payroll");
  }
  await expect.poll(async () => (await fetch(`${page}status.json`)).text()).toContain("Shop");
});

test("the database and status.json are whole after a kill at any moment", async () => {
  const { target, folder, snapshot } = await setUp({ interval: "100ms" });
  const pages = Array.from({ length: 60 }, (_, index) => ({ name: `P${index}`, url: `${target.url}/${index}` }));
  writeFileSync(join(folder, "site/servers.json"), JSON.stringify([{ pages }]));
  target.handler = (request, response) => (Math.floor(Date.now() / 300) % 2 ? UP : DOWN)(request, response);
  let stored = 0;
  for (const ms of [0, 130, 370, 520, 610, 790, 930, 1070]) {
    const monitor = await startMonitor(folder);
    if (ms) await expect.poll(() => existsSync(join(folder, "site/status.json"))).toBe(true);
    await sleep(ms);
    await stop(monitor, "SIGKILL");
    const database = new Libsql(join(folder, ".crowd-status/history.db"));
    const [integrity, count] = ["PRAGMA integrity_check", "SELECT count(*) FROM results"].map(
      (sql) => database.prepare(sql).raw().all()[0][0],
    );
    database.close();
    expect([integrity, count >= stored, ms && snapshot().pages.length]).toEqual(["ok", true, ms && 60]);
    stored = count;
  }
  expect(stored).toBeGreaterThan(60);
});

test("--test-alerts sends one through each alerter, and names the one that fails", async () => {
  const { folder, receiver, kinds, edit } = await setUp();
  writeFileSync(join(folder, "mine.mjs"), "export default (alert, { word }) => console.log(word, alert.kind)");
  edit({
    alerters: {
      ops: { type: "webhook", url: receiver.url },
      log: "log",
      mine: { type: "./mine.mjs", word: "Got" },
      bad: { type: "slack", url: `${(await serve(reply(404, "no_service"))).url}/SECRET` },
    },
  });
  expect(await cli(["check", "--test-alerts"], folder)).toEqual({
    code: 2,
    stdout: "✔  sent ops\n✔  sent log\nGot test\n✔  sent mine\n✘  failed bad: HTTP 404: no_service\n",
    stderr: expect.stringContaining("INFO Test alert from crowd-status"),
  });
  expect(kinds()).toEqual(["test"]);
});

test("the example config runs", async () => {
  const folder = folderWith({ "crowd-status.yaml": readFileSync("examples/monitor/crowd-status.yaml") });
  await cli(["init", "site"], folder);
  const { url, bodies } = await startReceiver();
  expect([(await cli(["check", "--test-alerts"], folder, { OPS_HOOK: url })).code, bodies.length]).toEqual([0, 1]);
});

test("a page that is edited while it is down alerts once, and recovers once", async () => {
  const { target, folder, kinds, checks } = await setUp();
  const listAt = (url) =>
    writeFileSync(join(folder, "site/servers.json"), JSON.stringify([{ name: "Web", pages: [{ name: "Shop", url }] }]));
  target.handler = DOWN;
  await startMonitor(folder);
  await expect.poll(kinds).toEqual(["down"]);
  listAt(`${target.url}/other`);
  await expect.poll(() => target.requests.at(-1).url).toBe("/other");
  await checks();
  listAt((await serve(UP)).url);
  await expect.poll(kinds).toEqual(["down", "recovered"]);
});

test("a CommonJS config is reloaded, and a group whose file breaks keeps its cases", async () => {
  const config = (title) =>
    `module.exports = { g: { test: "exec", data: { command: "true" }, group: { store: "items.json" } }, a: { title: "${title}", test: "exec", data: { command: "true" } } }`;
  const folder = folderWith({ "c.cjs": config("Old"), "items.json": [{ id: "one" }] });
  const { api } = await startMonitor(folder, "c.cjs");
  const metrics = async () => (await fetch(`${api}metrics`)).text();
  writeFileSync(join(folder, "items.json"), "[{");
  writeFileSync(join(folder, "c.cjs"), config("Newer"));
  await expect.poll(metrics).toMatch(/"g\.one".*"g\.group".*title="Newer"/s);
});
