/** The `monitor` command with 10,000 cases on a 60-second interval and its history on, for ten minutes. Linux only. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Libsql from "libsql";
import { freePort } from "../test/support/servers.js";
import { withHosts } from "./hosts.js";
import { median, report } from "./report.js";
import { inScratchFolder } from "./scratch.js";

const CASES = 10_000;
const MINUTES = 10;

async function run(folder: string, hosts: string[]): Promise<void> {
  const cases = Array.from({ length: CASES }, (_, index) => [
    `web.${index}`,
    { test: "web/http", data: { url: `${hosts[index % hosts.length]}${index}` } },
  ]);
  await writeFile(
    join(folder, "crowd-status.json"),
    JSON.stringify({ interval: 60, cases: Object.fromEntries(cases) }),
  );
  const port = await freePort();
  const args = ["dist/lib/cli/main.js", "monitor", folder, "--data", folder, "--port", "0", "--api-port", String(port)];
  const monitor = spawn(process.execPath, args, { stdio: ["ignore", "pipe", "inherit"] });
  try {
    await once(monitor.stdout, "data");
    monitor.stdout.resume();
    // Resident memory swings with each collection, so each minute counts as the median of its seconds.
    const memory: number[] = [];
    for (const until = performance.now() + MINUTES * 60_000; performance.now() < until; await sleep(1000)) {
      memory.push(Number(/VmRSS:\s*(\d+)/.exec(await readFile(`/proc/${monitor.pid}/status`, "utf8"))?.[1]) / 1024);
    }
    const minutes = Array.from({ length: MINUTES }, (_, minute) => median(memory.slice(minute * 60, minute * 60 + 60)));
    const metrics = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    const delay = Number(/^crowd_status_worst_schedule_delay_seconds (.*)/m.exec(metrics)?.[1]);
    report("10,000 cases for ten minutes, latest start", delay * 1000, 1000, "ms");
    const growth = Math.max(...minutes.slice(-3)) / Math.max(...minutes.slice(2, 5));
    report(
      "Memory, last three minutes against third to fifth",
      growth,
      1.1,
      "×",
      `MB: ${minutes.map(Math.round).join(", ")}`,
    );
  } finally {
    monitor.kill();
    await once(monitor, "exit");
  }
  const [[stored]] = new Libsql(join(folder, "history.db"))
    .prepare("SELECT count(*) FROM results WHERE status = 'online'")
    .raw()
    .all() as [[number]];
  report("Runs that are missing or failed", Math.max(0, CASES * MINUTES - stored), 0, "runs");
}

export function soak(): Promise<void> {
  return inScratchFolder((folder) => withHosts({ count: 100, delay: 50 }, (hosts) => run(folder, hosts)));
}
