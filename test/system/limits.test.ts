import { truncateSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test } from "vitest";
import { cli, folderWith } from "../support/cli.js";
import { closeServers, serve } from "../support/servers.js";

afterEach(closeServers);

const CAPPED = { NODE_OPTIONS: "--max-old-space-size=160" };
const BOMB = Array.from(
  { length: 12 },
  (_, level) => `k${level}: &k${level} [${Array(9).fill(level ? `*k${level - 1}` : "x")}]`,
).join("\n");

test.each([
  [
    "10,001 pages",
    "doctor",
    "servers.json",
    JSON.stringify([{ pages: Array(10_001).fill({ url: "./" }) }]),
    "more than 10,000 pages",
  ],
  ["a million pages", "doctor", "servers.json", `[{"pages":[${"{},".repeat(1e6)}]}]`, "more than 10,000 pages"],
  ["a million groups", "doctor", "servers.json", `[${"{},".repeat(1e6)}]`, "more than 10,000 pages"],
  ["nested JSON", "doctor", "servers.json", "[".repeat(4e6), "more than 64 levels"],
  ["nested YAML", "check", "c.yaml", `a: ${"[".repeat(4e6)}`, "nest"],
  ["YAML aliases that multiply", "check", "c.yaml", BOMB, "alias"],
  [
    "a group of 10,001",
    "check",
    "c.json",
    JSON.stringify({ g: { test: "net/tcp", group: { list: Array(10_001).fill({}) } } }),
    "at most 10,000",
  ],
])("%s is refused under a cap on memory", async (_name, command, file, content, message) => {
  const { stderr } = await cli([command, file], folderWith({ [file]: content }), CAPPED);
  expect(stderr).toMatch(new RegExp(`^crowd-status: .*${message}.*\\n$`));
});

test.each(["doctor", "check"])("%s refuses a file of 20 GB without reading it", async (command) => {
  const folder = folderWith({ "servers.json": "[" });
  truncateSync(join(folder, "servers.json"), 20e9);
  expect((await cli([command, "servers.json"], folder, CAPPED)).stderr).toContain("larger than 5 MB");
});

test("an endless list, reply or command output is cut off", async () => {
  const { url } = await serve((_request, response) => {
    const write = () => response.write(Buffer.alloc(65_536, "["), (error) => error || write());
    write();
  });
  const cases = {
    reply: { test: "web/http", data: { url, type: "JSON" } },
    output: { test: "exec", data: { command: "yes" } },
    list: { test: "web/http", group: { store: url } },
  };
  const folder = folderWith({ "c.json": cases });
  expect((await cli(["check", "c.json"], folder, CAPPED)).stdout).toMatch(
    /larger than 2 MB.*more than 2 MB.*larger than 5 MB/s,
  );
  expect((await cli(["mirror", url], folder, CAPPED)).stderr).toContain("larger than 5 MB");
});
