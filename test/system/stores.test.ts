import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import Libsql from "libsql";
import { afterEach, expect, test } from "vitest";
import { cli, folderWith, start, startMonitor } from "../support/cli.js";
import { findProgram } from "../support/programs.js";
import { startReceiver } from "../support/receiver.js";
import { closeServers, freePort, reply, serve } from "../support/servers.js";

afterEach(closeServers);

async function startInflux() {
  const [folder, port, rpc] = [folderWith(), await freePort(), await freePort()];
  const url = `http://127.0.0.1:${port}`;
  const env = {
    ...{
      INFLUXDB_REPORTING_DISABLED: "true",
      INFLUXDB_REPORTING_ENABLED: "false",
      INFLUXDB_MONITOR_STORE_ENABLED: "false",
    },
    ...{ INFLUXDB_BIND_ADDRESS: `127.0.0.1:${rpc}`, INFLUXDB_HTTP_BIND_ADDRESS: `127.0.0.1:${port}` },
    ...{
      INFLUXDB_META_DIR: `${folder}/meta`,
      INFLUXDB_DATA_DIR: `${folder}/data`,
      INFLUXDB_DATA_WAL_DIR: `${folder}/wal`,
    },
  };
  let running;
  const influx = {
    url,
    port,
    async start() {
      running = start(findProgram("INFLUXD", "influxd"), ["-config", "/dev/null"], folder, env);
      await expect.poll(() => fetch(`${url}/ping`).then(({ status }) => status, String)).toBe(204);
    },
    stop: () => running.process.kill() && running.exited,
    async rows(q) {
      const { results } = await (
        await fetch(`${url}/query?${new URLSearchParams({ db: "sites-supervisor", q })}`, { method: "POST" })
      ).json();
      return results[0].series?.[0].values ?? [];
    },
  };
  await influx.start();
  return influx;
}

/** Each gives its config, and reads back `[up, message]` in order. */
const STORES = {
  async sqlite() {
    const sql = "SELECT status = 'online', message FROM results ORDER BY at";
    return [
      { type: "sqlite" },
      (folder) => new Libsql(join(folder, ".crowd-status/history.db")).prepare(sql).raw().all(),
    ];
  },
  async influx() {
    const influx = await startInflux();
    return [
      { type: "influx", url: influx.url },
      async () => (await influx.rows("SELECT success, message FROM responseTime")).map((row) => row.slice(1)),
    ];
  },
  async "influx, in a database that its owner made"() {
    const influx = await startInflux();
    await influx.rows('CREATE DATABASE "sites-supervisor"');
    return [
      { type: "influx", url: influx.url },
      async () => (await influx.rows("SELECT success, message FROM responseTime")).map((row) => row.slice(1)),
    ];
  },
  async module() {
    const read = (folder) => readFileSync(join(folder, "out"), "utf8").trim().split("\n").flatMap(JSON.parse);
    return [
      { type: "./store.mjs", file: "out" },
      (folder) => read(folder).map(({ status, message }) => (status === "online" ? [1, null] : [0, message])),
    ];
  },
};

test.each(Object.keys(STORES))("the store %s keeps each result once, in order, with its text", async (name) => {
  const [store, read] = await STORES[name]();
  const odd = 'say "no", a=b C:\\x 博客\\';
  const folder = folderWith({
    "crowd-status.json": { stores: [store], cases: { a: { title: odd, test: "./test.mjs", data: { odd } } } },
    "test.mjs": "export default ({ odd }) => ({ status: process.env.STATUS, message: odd })",
    "store.mjs":
      'import fs from "node:fs"; export default (entries, { file }) => fs.appendFileSync(file, JSON.stringify(entries) + "\\n")',
  });
  for (const STATUS of ["OK", "ERROR", "OK"])
    expect((await cli(["check", "--publish", "status.json"], folder, { STATUS })).stderr).toBe("");
  expect(await read(folder)).toEqual([
    [1, null],
    [0, odd],
    [1, null],
  ]);
});

test("with InfluxDB stopped, checks and alerts go on, and the points arrive when it is back", async () => {
  const [influx, target, receiver] = [await startInflux(), await serve(reply(200)), await startReceiver(202)];
  const uri = `${target.url}/ping?a=1,2`;
  const component = (name, parameters) => ({ class: `com.fathzer.sitessupervisor.${name}`, parameters });
  const folder = folderWith({
    "crowd-status.yaml": "supervisor: { configuration: configuration.json, services: services.json }",
    "configuration.json": {
      database: component("db.Influx", { port: influx.port }),
      alerters: { chat: component("alerter.TeamsAlerter") },
      testers: { http: component("tester.BasicHttpTester") },
    },
    "services.json": {
      services: [
        {
          uri,
          app: "my app",
          env: "prod",
          frequencyMinutes: 0.005,
          tester: { name: "http" },
          alerters: [{ name: "chat", parameters: { hook: receiver.url } }],
        },
      ],
    },
  });
  const monitor = await startMonitor(folder);
  await expect.poll(() => influx.rows("SHOW TAG VALUES WITH KEY = url")).toEqual([["url", uri]]);
  await influx.stop();
  for (const [index, code] of [204, 200].entries()) {
    target.handler = reply(code);
    await expect.poll(() => receiver.bodies.length).toBe(index + 1);
  }
  await influx.start();
  const where = `WHERE url = '${uri}' AND time > now() - 1h`;
  await expect
    .poll(
      async () => (await influx.rows(`SELECT app, env, message, up FROM events ${where}`)).map((row) => row.slice(1)),
      { timeout: 40_000 },
    )
    .toEqual([
      ["my app", "prod", "HTTP 204", 0],
      ["my app", "prod", null, 1],
    ]);
  const [[, seconds, success]] = await influx.rows(
    `SELECT responseTime, success FROM "defaultPolicy"."responseTime" ${where}`,
  );
  expect([
    seconds > 0 && seconds < 30,
    success,
    monitor.stderr.includes("will be tried again"),
    existsSync(join(folder, ".crowd-status/status.json")),
  ]).toEqual([true, 1, true, true]);
});

// Debian has no InfluxDB 2, so this holds the request to its documented form.
test("with a bucket, influx writes to the 2.x endpoint", async () => {
  const bodies = [];
  const server = await serve(
    async (request, response) => bodies.push(await text(request)) && reply(204, "")(request, response),
  );
  const config = {
    name: "Bern",
    stores: [{ type: "influx", url: server.url, org: "o", bucket: "b", token: "t" }],
    cases: {
      a: { test: "exec", data: { command: "false" }, title: "A b" },
      b: { test: "exec", data: { command: "none" } },
    },
  };
  await cli(["check", "--publish", "status.json"], folderWith({ "crowd-status.json": config }));
  expect([server.requests[0].url, server.requests[0].headers.authorization]).toEqual([
    "/api/v2/write?org=o&bucket=b&precision=ms",
    "Token t",
  ]);
  expect(bodies).toEqual([
    expect.stringMatching(/^responseTime,app=A\\ b,env=Bern,url=a responseTime=[\d.]+,success=1i \d{13}$/),
  ]);
});
