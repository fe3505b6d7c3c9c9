// Runs before anything is installed, so it is plain JavaScript with no imports but Node's own.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`crowd-status needs Node 20.19 or later; this is ${process.version}.`);
  process.exit(1);
}

const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const names = Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies });

/** @type {(name: string) => boolean} */
const isInstalled = (name) => {
  const folder = `node_modules/${name}`;
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) && JSON.parse(readFileSync(manifest, "utf8")).version === packages[folder].version;
};

if (!names.every(isInstalled)) {
  console.error("Installing dependencies…");
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --global=false --prefix=.", {
    stdio: "inherit",
    shell: true,
  });
  process.exit(status ?? 1);
}
