/** 5,000 HTTP checks, each on a new connection. Every contender runs in a process of its own. */
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { withHosts } from "./hosts.js";
import { median, report } from "./report.js";

const CHECKS = 5000;
const CONCURRENCY = 200;

interface Figures {
  ms: number;
  mb: number;
}

const PRELUDE = `
const hosts = JSON.parse(process.argv[1]);
const urls = Array.from({ length: ${CHECKS} }, (_, index) => hosts[index % hosts.length] + index);
const measure = async (work) => {
  const start = performance.now();
  const passed = await work();
  if (passed !== ${CHECKS}) throw new Error("Only " + passed + " checks passed");
  console.log(JSON.stringify({ ms: performance.now() - start, mb: process.resourceUsage().maxRSS / 1024 }));
};
const each = async (check) => {
  let passed = 0;
  const work = async () => { while (urls.length) if (await check(urls.pop())) passed++; };
  await Promise.all(Array.from({ length: ${CONCURRENCY} }, work));
  return passed;
};`;

const BARE = `
import { request } from "undici";
await measure(() => each(async (url) => {
  const { statusCode, body } = await request(url, { reset: true });
  await body.dump();
  return statusCode === 200;
}));`;

const MONITOR = `
import { Monitor } from "crowd-status/monitor";
const cases = Object.fromEntries(urls.map((url, index) => ["web." + index, { test: "web/http", data: { url } }]));
const runner = await new Monitor({ config: { cases }, concurrency: ${CONCURRENCY} }).create();
await measure(() => runner.start().then(() => runner.num.OK));`;

async function contend(code: string, hosts: string[]): Promise<Figures> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    "--input-type=module",
    "-e",
    PRELUDE + code,
    JSON.stringify(hosts),
  ]);
  return JSON.parse(stdout);
}

export async function checks(): Promise<void> {
  await withHosts({ count: 100, delay: 50 }, async (hosts) => {
    const runs: Record<"bare" | "monitor", Figures>[] = [];
    while (runs.length < 5) runs.push({ bare: await contend(BARE, hosts), monitor: await contend(MONITOR, hosts) });
    const ms = (name: keyof (typeof runs)[number]): number => median(runs.map((run) => run[name].ms));
    report(
      "5,000 checks, against a bare undici loop",
      ms("monitor") / ms("bare"),
      1.3,
      "×",
      `${ms("monitor").toFixed(0)} ms against ${ms("bare").toFixed(0)} ms`,
    );
    report("5,000 checks, peak memory", Math.max(...runs.map((run) => run.monitor.mb)), 200, "MB");
  });
}
