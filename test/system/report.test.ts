import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { cli, folderWith, startMonitor } from "../support/cli.js";
import { axeViolations, useChromium } from "../support/page.js";
import { withPast } from "../support/past.js";
import { reply, serve } from "../support/servers.js";

const newPage = useChromium();

test("it works beside a running monitor, for a page with a relative URL too", async () => {
  const pages = [
    { name: "Shop", url: (await serve(reply(502))).url },
    { name: "Own", url: "./icon.svg" },
  ];
  const folder = folderWith({
    "crowd-status.json": { site: "servers.json", interval: "200ms", slo: "99,9 %" },
    "servers.json": [{ name: "Web", pages }],
  });
  const monitor = await startMonitor(folder);
  const figures = async () => JSON.parse((await cli(["report", "--format", "json"], folder)).stdout).cases;
  await expect.poll(figures).toMatchObject([
    { name: "Shop", uptime: 0, outages: [{ end: null, message: "HTTP 502" }], budget: { slo: 99.9 } },
    { name: "Own", uptime: 100 },
  ]);
  expect(await cli(["report"], folder)).toMatchObject({
    code: 0,
    stderr: "",
    stdout: expect.stringMatching(/ 0 % .* Web \/ Shop\n/),
  });
  expect(monitor.stderr).toBe("");
  expect(await cli(["report", "--month", "soon"], folder)).toMatchObject({
    code: 3,
    stdout: "",
    stderr: expect.stringContaining("--month"),
  });
});

test("the HTML is one file with charts, that fits a printed page and has no axe violation", async () => {
  const pages = ["Shop", "Customer identity and single sign-on gateway"].map((name, index) => ({
    name,
    url: `https://a.test/${index}`,
  }));
  const folder = folderWith({
    "crowd-status.json": { site: "servers.json", slo: 99.95 },
    "servers.json": [{ name: "Web", pages }],
  });
  await withPast(join(folder, "crowd-status.json"), join(folder, ".crowd-status"), 0.2, async () => {}, {
    fullYear: true,
  });
  const from = new Date(Date.now() - 30 * 86_400_000).toISOString().slice(0, 10);
  const { stdout } = await cli(["report", "--from", from, "--format", "html", "--public"], folder);
  writeFileSync(join(folder, "report.html"), stdout);

  // The width of A4 within the margins.
  const page = await newPage({ viewport: { width: 688, height: 3000 } });
  const requests = [];
  page.on("request", (request) => requests.push(request.url()));
  await page.goto(pathToFileURL(join(folder, "report.html")).href);
  expect([requests.length, await page.locator(".chart").count(), await page.locator("script").count()]).toEqual([
    1, 2, 0,
  ]);
  expect(await axeViolations(page)).toEqual([]);
  await page.emulateMedia({ media: "print" });
  expect(await page.evaluate("document.documentElement.scrollWidth")).toBeLessThanOrEqual(688);
});
