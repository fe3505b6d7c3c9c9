import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { addressesOf, finish, folderWith, start } from "../support/cli.js";
import { expectHeadline, useChromium } from "../support/page.js";
import { compilerOptions } from "../support/typescript.js";

const newPage = useChromium();

const CONSUMER = `
import Default, { Dashboard, type Verdict } from "crowd-status";
import "crowd-status/element";
import { Monitor, type TestModule } from "crowd-status/monitor";

const dashboard: Dashboard = new Default(null, { passiveMode: true });
dashboard.addEventListener("itemready", ({ detail }) => detail.verdict satisfies Verdict | undefined);
// @ts-expect-error: the types are real, not any
dashboard.totalCount satisfies string;
export function embed(): void {
  const element = document.createElement("crowd-status");
  element.addEventListener("ready", ({ detail }) => detail.length satisfies number);
  // @ts-expect-error: no such view
  element.view = "huge";
}
export const mine: TestModule<{ limit: number }> = ({ limit }) => ({ status: limit ? "OK" : "WARN" });
const runner = await new Monitor({ config: { node: { test: "exec", data: { command: "node -v" } } } }).create();
await runner.start();
console.log(dashboard.readyCount, runner.report("status").status);
`;

test("the packed package gives a working page, and types for a strict project", { timeout: 300_000 }, async () => {
  const project = folderWith({
    "package.json": { type: "module" },
    "tsconfig.json": { compilerOptions, files: ["main.ts"] },
    "main.ts": CONSUMER,
  });
  const run = async (program, args, cwd = project) => {
    const result = await finish(start(program, args, cwd));
    expect(result, result.stdout + result.stderr).toMatchObject({ code: 0 });
    return result.stdout.trim();
  };
  const archive = await run("npm", ["pack", "--silent", "--ignore-scripts", "--pack-destination", project], ".");
  await run("npm", ["install", "--prefer-offline", "--ignore-scripts", `./${archive}`]);

  await run(resolve("node_modules/.bin/tsc"), []);
  expect(await run(process.execPath, ["main.js"])).toBe("-1 OK");

  const command = join(project, "node_modules/.bin/crowd-status");
  await run(command, ["init", "site"]);
  const [url] = await addressesOf(start(command, ["serve", "site", "--port", "0"], project));
  const page = await newPage();
  await page.goto(url);
  await expectHeadline(page, "1 of 5 services is down");
});
