/** A program written against release 1's "crowd-status/monitor". It is compiled, and then run in Node. */
import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import Default, {
  ConfigError,
  Monitor,
  type MonitorOptions,
  type Runner,
  type SchedulerHandle,
} from "crowd-status/monitor";
import { is } from "./expect-type.js";

type ReportStatus = "OK" | "WARN" | "ERROR" | "NODATA";

export const options: MonitorOptions[] = [
  { config: "", verbose: 1, extend: true, analyze: false, autofix: true, concurrency: 1, baseURL: "" },
  { config: new URL("file:///cases.yaml") },
];

export function useReports(runner: Runner): void {
  is<string>()(runner.report("status").status);
  is<string>()(runner.report("status").error);
  is<string>()(runner.report("console", "", { result: true, colour: false, recursive: false }));
  is<string>()(runner.report("html"));
  is<string>()(runner.console("", { result: true }));
  is<ReportStatus>()(runner.result()._status);
  is<number>()(runner.result("list", "", {})._summary.total);
  is<number | undefined>()(runner.report("list")._summary.OK);

  const record = runner.report("list").name;
  for (const key of ["name", "title", "test", "start", "log"] as const) is<string>()(record[key]);
  for (const key of ["description", "error"] as const) is<string | undefined>()(record[key]);
  for (const key of ["parent", "tags"] as const) is<string[]>()(record[key]);
  for (const key of ["data", "fix", "result"] as const) is<unknown>()(record[key]);
  is<ReportStatus>()(record.status);
  is<number>()(record.cache);
  is<boolean>()(record.autofix);
  for (const key of ["name", "title", "status"] as const) is<string>()(record.fixes[0][key]);

  const group = runner.report("group");
  is<typeof record>()(group.tests.name);
  is<typeof group>()(group.sub.name);
  is<ReportStatus>()(group.status);
  is<number>()(group.summary.total);
  is<string | undefined>()(group.title);
}

assert.equal(Default, Monitor);
is<Monitor>()(new Monitor());
await assert.rejects(new Monitor({ config: { broken: { test: "no/such-test" } } }).create(), (error) => {
  assert.ok(error instanceof ConfigError);
  is<Error>()(error);
  return error.name === "ConfigError";
});

writeFileSync("test.mjs", "export default () => ({ status: globalThis.repaired ? 'OK' : 'ERROR' });");
writeFileSync(
  "fix.mjs",
  "export const analyze = () => 'Broken'; export const repair = () => { globalThis.repaired = true; };",
);
const config = {
  app: { title: "App" },
  "app.db": { test: "./test.mjs", tags: "mine", autofix: true, fix: { module: "./fix.mjs" } },
};
const monitor = new Monitor({ config, autofix: true });
const runner: Runner = await monitor.create({ paths: ["app"], tags: ["mine"] });
const heard: string[] = [];
const removed = (): never => assert.fail("A removed listener was called");
runner
  .on("test", (name) => heard.push(`test ${name satisfies string}`))
  .on("analyze", (name) => heard.push(`analyze ${name satisfies string}`))
  .on("repair", (name) => heard.push(`repair ${name satisfies string}`))
  .once("step", (done, total) => heard.push(`step ${done satisfies number} of ${total satisfies number}`))
  .on("test", removed)
  .off("test", removed);
await (runner.start() satisfies Promise<void>);

for (const event of ["test app.db", "step 1 of 1"]) assert.ok(heard.includes(event), `${event} in ${heard}`);
for (const event of ["analyze", "repair"])
  assert.match(heard.join("\n"), new RegExp(`^${event} app\\.db:\\S+-\\S+$`, "m"));
const { total, done, OK, WARN, ERROR, NODATA } = runner.num;
is<number[]>()([total, done, OK, WARN, ERROR, NODATA]);
assert.deepEqual([total, done, OK, WARN, ERROR, NODATA], [1, 1, 1, 0, 0, 0]);
assert.equal(runner.report("status", "app").status, "OK");
assert.equal(runner.result()["app.db"].fixes[0].status, "OK");
assert.equal(runner.report("group").sub.app.title, "App");
assert.match(runner.console("app.db"), /OK/);

const scheduled = await new Promise<Runner>((resolve) => {
  const handle: SchedulerHandle = monitor.scheduler((finished) => {
    handle.stop();
    resolve(finished);
  });
  is<Promise<void>>()(handle.ready);
  assert.ok(handle.ready instanceof Promise);
});
assert.equal(scheduled.num.OK, 1);
monitor.console("monitor ran");
