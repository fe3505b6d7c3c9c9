/** What the monitor does when it is the one in trouble. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { cli, folderWith, startMonitor } from "../support/cli.js";
import { useChromium } from "../support/page.js";
import { startReceiver } from "../support/receiver.js";
import { query } from "../support/recorder.js";
import { freePort, hang, reply, reset, serve } from "../support/servers.js";
import { mountSmallDisk } from "../support/small-disk.js";

const newPage = useChromium();

const UP = reply(200);
const DOWN = reply(503);

/** A site of five pages with a control, a heartbeat and a webhook that takes every kind, all on a small disk. */
async function setUp(more = {}) {
  const disk = mountSmallDisk();
  onTestFinished(disk.remove);
  const [shop, others, control, heartbeat] = await Promise.all([1, 2, 3, 4].map(() => serve(UP)));
  const receiver = await startReceiver();
  const pages = [1, 2, 3, 4].map((index) => ({ name: `Other ${index}`, url: `${others.url}/${index}` }));
  const list = {
    controls: [control.url],
    groups: [{ name: "Web", pages: [{ name: "Shop", url: shop.url }, ...pages] }],
  };
  const config = {
    site: "site",
    interval: "300ms",
    heartbeat: `${heartbeat.url}/BEAT-SECRET`,
    alerters: { ops: { type: "webhook", url: receiver.url, kinds: "all" } },
    ...more,
  };
  mkdirSync(join(disk.path, "site"));
  writeFileSync(join(disk.path, "site/servers.json"), JSON.stringify(list));
  writeFileSync(join(disk.path, "crowd-status.json"), JSON.stringify(config));

  const alerts = (...reasons) =>
    receiver.bodies
      .filter(({ kind, reason }) => kind !== "monitor" || reasons.includes(reason))
      .map(({ kind, title, to }) => `${kind} ${title} ${to}`);
  const severalChecks = async () => {
    const wanted = shop.requests.length + 4;
    await expect.poll(() => shop.requests.length).toBeGreaterThanOrEqual(wanted);
  };
  const turn = () => cli(["check", "--publish", "site/status.json", "--exit-zero"], disk.path);
  return {
    disk,
    data: join(disk.path, ".crowd-status"),
    shop,
    others,
    control,
    heartbeat,
    receiver,
    alerts,
    severalChecks,
    turn,
  };
}

const json = async (url) => (await fetch(url)).json();
const healthz = async ({ api }) => (await fetch(`${api}healthz`)).status;
const shopStatus = async ({ page }) => (await json(`${page}status.json`)).pages?.[0].status;

describe("a full disk", () => {
  test("stops no check, alert or public reply, is shown everywhere, and the history catches up", async () => {
    const { disk, data, shop, heartbeat, alerts, severalChecks } = await setUp();
    const monitor = await startMonitor(disk.path);
    await expect.poll(() => heartbeat.requests.length).toBeGreaterThan(1);
    expect(await healthz(monitor)).toBe(200);

    disk.fill();
    await expect.poll(() => alerts("database")).toEqual(["monitor database offline"]);
    disk.fill();
    await severalChecks();
    const beats = heartbeat.requests.length;
    shop.handler = DOWN;
    await expect.poll(alerts).toEqual(["down Shop offline"]);
    await expect.poll(() => json(`${monitor.page}status.json`)).toMatchObject({ outages: [{ message: "HTTP 503" }] });
    expect([await shopStatus(monitor), await healthz(monitor)]).toEqual(["offline", 503]);
    expect((await json(`${monitor.api}api/health`)).health.status).toBe("Error");
    expect(await (await fetch(`${monitor.api}metrics`)).text()).toMatch(/_healthy 0\n.*_trouble\{part="database"/s);
    expect(await (await fetch(`${monitor.page}status.json`)).text()).not.toMatch(/database|disk/i);
    const page = await newPage();
    await page.goto(`${monitor.api}monitor/`);
    await expect.poll(() => page.locator("li.offline").first().innerText()).toMatch(/Its (database|published files)/);
    shop.handler = UP;
    await expect.poll(alerts).toEqual(["down Shop offline", "recovered Shop online"]);
    expect(heartbeat.requests).toHaveLength(beats);

    disk.clear();
    await expect.poll(() => healthz(monitor)).toBe(200);
    await expect.poll(() => heartbeat.requests.length).toBeGreaterThan(beats);
    monitor.process.kill();
    expect(await monitor.exited).toBe(0);
    expect(query(data, "SELECT message, end > start, cut_short FROM outages")).toEqual([["HTTP 503", 1, 0]]);
    const [[stored]] = query(
      data,
      "SELECT count(*) FROM results JOIN cases ON id = case_id WHERE name = 'site.web.shop'",
    );
    // The stop may have broken one check off.
    expect(shop.requests.length - stored).toBeLessThanOrEqual(1);
    expect(JSON.parse(readFileSync(join(disk.path, "site/status.json"), "utf8")).outages).toHaveLength(1);
    expect(monitor.stdout + monitor.stderr).not.toContain("BEAT-SECRET");
  });

  test.each(["no database yet", "an open outage in the database"])(
    "at the start, with %s, stops nothing",
    async (past) => {
      const { disk, data, shop, alerts, severalChecks, turn } = await setUp({ alerts: { after: 1 } });
      shop.handler = DOWN;
      if (past.includes("outage")) await turn();
      disk.fill();
      const monitor = await startMonitor(disk.path);
      await severalChecks();
      shop.handler = UP;
      await expect.poll(alerts).toEqual(["down Shop offline", "recovered Shop online"]);
      expect(await healthz(monitor)).toBe(503);
      disk.clear();
      await expect.poll(() => healthz(monitor)).toBe(200);
      monitor.process.kill();
      await monitor.exited;
      expect(query(data, "SELECT end > start FROM outages")).toEqual([[1]]);
    },
  );

  test("makes check --publish fail even with --exit-zero, and confirm a failure that it cannot count", async () => {
    const { disk, shop, heartbeat, alerts, turn } = await setUp();
    expect([(await turn()).code, heartbeat.requests.length]).toEqual([0, 1]);
    disk.fill();
    shop.handler = DOWN;
    expect(await turn()).toMatchObject({ code: 3, stderr: expect.stringContaining("trouble with its database") });
    expect([alerts(), heartbeat.requests.length]).toEqual([["down Shop offline"], 1]);
    await turn();
    shop.handler = UP;
    await turn();
    expect(alerts("database")).toEqual(["monitor database offline", "down Shop offline", "recovered Shop online"]);
  });

  test("and a kill on top of it lose no waiting alert, and repeat none", async () => {
    const { disk, data, shop, receiver, alerts, severalChecks } = await setUp();
    const first = await startMonitor(disk.path);
    await severalChecks();
    disk.fill();
    shop.handler = DOWN;
    await expect.poll(() => first.stderr).toContain("Sent to alerter ops: Shop is down");
    receiver.handler = reply(503);
    shop.handler = UP;
    await severalChecks();
    first.process.kill("SIGKILL");
    await first.exited;

    receiver.handler = receiver.accept;
    shop.handler = DOWN;
    await startMonitor(disk.path);
    await expect.poll(alerts).toEqual(["down Shop offline", "recovered Shop online", "down Shop offline"]);
    disk.clear();
    await expect.poll(() => alerts("database")).toContain("monitor database online");
    expect(query(data, "SELECT end IS NULL FROM outages ORDER BY start").flat()).toEqual([0, 1]);
  });
});

test.each([
  ["that never had a status.json is no trouble", false, 200],
  ["whose status.json goes stale is a trouble", true, 503],
])("a read-only site %s", async (_name, wasPublished, code) => {
  const { disk, turn } = await setUp();
  if (wasPublished) await turn();
  disk.makeReadOnly();
  const monitor = await startMonitor(disk.path, "--data", folderWith());
  await expect.poll(() => monitor.stderr).toContain("Cannot write");
  expect([await healthz(monitor), await shopStatus(monitor)]).toEqual([code, "online"]);
});

test("a lost link gives one alert and one when it is back, and costs no outage and no uptime", async () => {
  const { disk, shop, others, control, alerts, severalChecks } = await setUp();
  const monitor = await startMonitor(disk.path);
  await severalChecks();
  for (const server of [control, shop, others]) server.handler = reset;
  await expect.poll(() => shopStatus(monitor)).toBe("unknown");
  await severalChecks();
  expect(await healthz(monitor)).toBe(503);
  for (const server of [shop, others, control]) server.handler = UP;
  await expect.poll(() => alerts("link")).toEqual(["monitor connection offline", "monitor connection online"]);
  await expect.poll(() => shopStatus(monitor)).toBe("online");
  const { pages, outages } = await json(`${monitor.page}status.json`);
  expect([pages.map(({ uptime }) => uptime), outages]).toEqual([Array(5).fill(100), []]);
});

test("check --publish fails while a channel is dead, and tells the others once", async () => {
  const dead = await serve(reply(404, "no_service"));
  const other = await startReceiver();
  const alerters = { dead: { type: "slack", url: dead.url }, other: { type: "webhook", url: other.url, kinds: "all" } };
  const { shop, turn } = await setUp({ alerters, alerts: { after: 1 } });
  const told = () => other.bodies.map(({ kind, to }) => `${kind} ${to}`);
  shop.handler = DOWN;
  expect(await turn()).toMatchObject({ code: 3, stderr: expect.stringContaining("HTTP 404: no_service") });
  expect([(await turn()).code, told()]).toEqual([3, ["down offline", "monitor offline"]]);
  dead.handler = UP;
  expect([(await turn()).code, told()]).toEqual([0, ["down offline", "monitor offline", "monitor online"]]);
});

test("a dead SSH host, a hung command and a vanished property each alert once", async () => {
  const api = await serve(reply(200, "{}"));
  const cases = {
    ssh: { test: "linux/uptime", ssh: `nobody@127.0.0.1:${await freePort()}` },
    hung: { test: "exec", data: { command: "sleep 100" }, timeout: 200 },
    property: { test: "web/http", data: { url: api.url, statusAPI: { propertyName: "status" } } },
    quiet: { test: "exec", data: { command: ["sh", "-c", "exit 3"] }, alerts: { unknownAfter: "none" } },
  };
  const { disk, alerts, receiver, severalChecks } = await setUp({ cases, alerts: { unknownAfter: "1s" } });
  await startMonitor(disk.path);
  const unknown = () => receiver.bodies.map((alert) => `${alert.kind} ${alert.case} ${alert.to}`);
  await expect
    .poll(() => unknown().sort())
    .toEqual(["unknown hung unknown", "unknown property unknown", "unknown ssh unknown"]);
  api.handler = reply(200, '{"status":"good"}');
  await expect.poll(() => unknown().at(-1)).toBe("unknown property online");
  await severalChecks();
  expect(alerts()).toHaveLength(4);
});

test("a monitor whose rounds take far longer than its interval still alerts", async () => {
  const { url } = await serve(hang);
  const cases = Object.fromEntries(
    [1, 2, 3, 4, 5].map((index) => [`hung${index}`, { test: "web/http", data: { url } }]),
  );
  const { disk, alerts } = await setUp({ site: undefined, cases, interval: "100ms", timeout: 500 });
  await startMonitor(disk.path, "--concurrency", "1");
  await expect.poll(() => alerts().filter((alert) => alert.startsWith("down"))).toHaveLength(5);
});

test("a monitor that cannot keep its schedule says so", async () => {
  const { disk, alerts, severalChecks } = await setUp();
  const monitor = await startMonitor(disk.path);
  await severalChecks();
  monitor.process.kill("SIGSTOP");
  const stoppedAt = performance.now();
  // Lateness is a length of time, so here time itself is the condition.
  await expect.poll(() => performance.now() - stoppedAt).toBeGreaterThan(11_000);
  monitor.process.kill("SIGCONT");
  await expect.poll(() => alerts("lateness")).toEqual(["monitor schedule offline"]);
});
