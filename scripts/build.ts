import { execSync } from "node:child_process";
import { chmod, cp, readFile, rm, writeFile } from "node:fs/promises";
import { gzipSync } from "node:zlib";
import { messageOf } from "../src/base/errors.js";
import { describeProblem } from "../src/fields/problems.js";
import { siteOf } from "../src/list/site.js";
import { configSchema } from "../src/monitor/config/json-schema.js";
import { UNKNOWN_BASE } from "../src/site/address.js";
import { readListFile } from "../src/site/list-file.js";
import { withVersion } from "../src/site/site-files.js";
import { GENERATED } from "./site.js";

for (const name of ["servers.json", "mirrors.json"]) {
  const list = await readListFile(name, UNKNOWN_BASE).catch((error) => {
    console.error(messageOf(error));
    process.exit(1);
  });
  for (const problem of siteOf(list).problems) console.error(`${name}: ${describeProblem(problem)}`);
}

await rm("dist", { recursive: true, force: true });
await cp("public", "dist/site", { recursive: true });
for (const name of ["servers.json", "mirrors.json"]) await cp(name, `dist/site/${name}`);
for (const [name, generate] of Object.entries(GENERATED)) {
  const text = await generate();
  await writeFile(`dist/site/${name}`, text);
  console.error(`dist/site/${name.padEnd(22)}${(gzipSync(text).length / 1000).toFixed(1).padStart(6)} kB gzipped`);
}
await writeFile(
  "dist/site/index.html",
  withVersion(await readFile("index.html", "utf8"), await readFile("dist/site/crowd-status.js")),
);
await writeFile("dist/monitor.schema.json", `${JSON.stringify(configSchema, null, 2)}\n`);
execSync("tsc -p tsconfig.lib.json", { stdio: "inherit" });
await chmod("dist/lib/cli/main.js", 0o755);
