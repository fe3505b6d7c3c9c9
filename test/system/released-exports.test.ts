/** Programs written against release 1 still compile against the package's types, and still run. */
import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { finish, folderWith, start } from "../support/cli.js";
import { compilerOptions } from "../support/typescript.js";

test("every export, type and member of the three entry points", async () => {
  const project = folderWith({ "package.json": { type: "module" }, "tsconfig.json": { compilerOptions } });
  cpSync("test/released/1/consumer", project, { recursive: true });
  mkdirSync(join(project, "node_modules"));
  symlinkSync(resolve("."), join(project, "node_modules/crowd-status"));

  const compiled = await finish(start(resolve("node_modules/.bin/tsc"), [], project));
  expect(compiled).toMatchObject({ stdout: "", code: 0 });
  for (const name of ["dashboard", "element", "monitor"]) {
    const run = await finish(start(process.execPath, [`${name}.js`], project));
    expect(run, run.stderr).toMatchObject({ stdout: `${name} ran\n`, code: 0 });
  }
});
