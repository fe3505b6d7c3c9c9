/** The command's own trouble: bugs, a stopped process, a lack of file handles, and a log that cannot be written. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterEach, expect, test } from "vitest";
import { addressesOf, CLI, cli, finish, folderWith, start } from "../support/cli.js";
import { closeServers, reply, serve } from "../support/servers.js";

afterEach(closeServers);

const MONITOR = ["monitor", "c.json", "--port", "0", "--api-port", "0"];

/** Loaded before the command, it makes the code that starts a program throw from a timer, as a bug there would. */
const PLANT_BUG = `
  const { ChildProcess } = require("node:child_process");
  const { spawn } = ChildProcess.prototype;
  ChildProcess.prototype.spawn = function (options) {
    setImmediate(() => { throw new TypeError("Planted " + process.env.TOKEN) });
    return spawn.call(this, options);
  };`;
const WITH_BUG = { NODE_OPTIONS: "--require ./bug.cjs", TOKEN: "hunter22" };
const BUGGY = {
  "bug.cjs": PLANT_BUG,
  "c.json": {
    a: { test: "exec", interval: "1s", data: { command: ["true", "${TOKEN}"] } },
    b: { test: "./b.mjs" },
  },
  "b.mjs": "export default () => true",
};

test("check logs a bug with its stack and exits 3, even with --exit-zero", async () => {
  const { code, stderr } = await cli(["check", "c.json", "--exit-zero"], folderWith(BUGGY), WITH_BUG);
  expect(stderr).toMatch(/TypeError: Planted \*\*\*\n.*bug\.cjs/);
  expect(code).toBe(3);
});

test("monitor logs a bug, shows it in its health and runs on", async () => {
  const running = start(process.execPath, [CLI, ...MONITOR], folderWith(BUGGY), WITH_BUG);
  await expect.poll(() => running.stderr).toMatch(/TypeError: Planted \*\*\*\n.*bug\.cjs/);
  await expect.poll(() => running.stdout).toContain("Every case:");
  const [, api] = await addressesOf(running, 2);
  expect((await fetch(`${api}healthz`)).status).toBe(503);
  expect(running.stderr).not.toContain("hunter22");
});

test.each([
  ["a timer", "export default () => { setTimeout(() => null.x); return true }"],
  ["a promise with no stack", "export default () => { Promise.reject('Oops'); return true }"],
  ["its loading", "Promise.reject('Oops'); export default () => true"],
  ["a listener", "export default (_, { signal }) => { signal.onabort = () => null.x; return true }"],
])("a module's stray error from %s is only a line in the log", async (_name, module) => {
  const cases = { a: { test: "./a.mjs" }, b: { test: "exec", data: { command: "sleep 0.2" } } };
  const { code, stderr } = await cli(["check", "c.json"], folderWith({ "c.json": cases, "a.mjs": module }));
  expect(stderr).toMatch(/^crowd-status: A stray error was ignored: .*\n$/);
  expect(code).toBe(0);
});

test("a service that answers while the process is stopped is neither late nor slow", async () => {
  let running;
  const { url } = await serve(async (_request, response) => {
    running.process.kill("SIGSTOP");
    await sleep(2000);
    response.end();
    running.process.kill("SIGCONT");
  });
  const folder = folderWith({ "c.json": { a: { test: "web/http", timeout: 1000, data: { url, slow: 900 } } } });
  running = start(process.execPath, [CLI, "check", "c.json"], folder);
  expect((await finish(running)).code).toBe(0);
});

test("commands that find no file handles are unknown, and nothing crashes", async () => {
  const entries = Array.from({ length: 60 }, (_, index) => [`c${index}`, { test: "exec", data: { command: "true" } }]);
  const folder = folderWith({
    "c.json": { hog: { test: "./hog.mjs" }, ...Object.fromEntries(entries) },
    "hog.mjs": `import { openSync } from "node:fs";
      export default () => { try { for (;;) openSync("/dev/null") } catch { return true } }`,
  });
  const limited = [
    "-c",
    'ulimit -n 256; exec "$@"',
    "sh",
    process.execPath,
    CLI,
    "check",
    "c.json",
    "--format",
    "list",
  ];
  const { stdout, stderr } = await finish(start("sh", limited, folder));
  expect(stderr).toBe("");
  expect(JSON.parse(stdout).c59).toMatchObject({ status: "NODATA", error: expect.stringContaining("file handles") });
});

test.each([
  ["a full disk", 'exec "$@" >/dev/full 2>&1'],
  ["a closed pipe", 'exec "$@"'],
])("monitor runs on with its log on %s", async (_name, script) => {
  let requests = 0;
  // Each change of status is a line in the log.
  const { url } = await serve((request, response) => reply(++requests % 2 ? 200 : 500)(request, response));
  const folder = folderWith({ "c.json": { a: { test: "web/http", interval: "1s", data: { url } } } });
  const running = start("sh", ["-c", script, "sh", process.execPath, CLI, ...MONITOR], folder);
  running.process.stdout.destroy();
  running.process.stderr.destroy();
  await expect.poll(() => requests).toBeGreaterThan(1);
  // A broken edit is a line on stderr.
  writeFileSync(join(folder, "c.json"), "{");
  await expect.poll(() => requests).toBeGreaterThan(4);
  running.process.kill("SIGTERM");
  expect(await running.exited).toBe(0);
});
