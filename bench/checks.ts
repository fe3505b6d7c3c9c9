/** 5,000 HTTP checks, each on a new connection. Every contender runs in a process of its own. */

import { execFile, spawn } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { findProgram } from "../test/support/programs.js";
import { freePort } from "../test/support/servers.js";
import { withHosts } from "./hosts.js";
import { median, report } from "./report.js";
import { inScratchFolder } from "./scratch.js";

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

/** Asks the exporter as Prometheus would, over connections that stay open. */
function viaExporter(port: number): string {
  return `
import { Pool } from "undici";
const pool = new Pool("http://127.0.0.1:${port}");
await measure(() => each(async (url) => {
  const { body } = await pool.request({ method: "GET", path: "/probe?module=http&target=" + url });
  return (await body.text()).includes("probe_success 1");
}));`;
}

async function contend(code: string, hosts: string[]): Promise<Figures> {
  const { stdout } = await promisify(execFile)(process.execPath, [
    "--input-type=module",
    "-e",
    PRELUDE + code,
    JSON.stringify(hosts),
  ]);
  return JSON.parse(stdout);
}

async function compare(hosts: string[], exporterPort: number): Promise<void> {
  const runs: Record<"bare" | "monitor" | "exporter", Figures>[] = [];
  while (runs.length < 5) {
    runs.push({
      bare: await contend(BARE, hosts),
      monitor: await contend(MONITOR, hosts),
      exporter: await contend(viaExporter(exporterPort), hosts),
    });
  }
  const ms = (name: keyof (typeof runs)[number]): number => median(runs.map((run) => run[name].ms));
  for (const [rival, name, limit] of [
    ["bare", "a bare undici loop", 1.3],
    ["exporter", "blackbox_exporter", 1],
  ] as const) {
    report(
      `5,000 checks, against ${name}`,
      ms("monitor") / ms(rival),
      limit,
      "×",
      `${ms("monitor").toFixed(0)} ms against ${ms(rival).toFixed(0)} ms`,
    );
  }
  report("5,000 checks, peak memory", Math.max(...runs.map((run) => run.monitor.mb)), 200, "MB");
}

export function checks(): Promise<void> {
  return inScratchFolder(async (folder) => {
    const [config, port] = [join(folder, "blackbox.yml"), await freePort()];
    await writeFile(config, "modules: { http: { prober: http, http: { preferred_ip_protocol: ip4 } } }");
    const program = findProgram("BLACKBOX_EXPORTER", "prometheus-blackbox-exporter", "blackbox_exporter");
    const exporter = spawn(program, ["--config.file", config, "--web.listen-address", `127.0.0.1:${port}`], {
      stdio: "ignore",
    });
    await sleep(1000);
    await withHosts({ count: 100, delay: 50 }, (hosts) => compare(hosts, port)).finally(() => exporter.kill());
  });
}
