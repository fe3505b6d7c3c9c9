/** The built site that ships in the package, and how it is laid over a user's folder. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { kindOf, withFile } from "../system/files.js";

export type Files = Map<string, string | Uint8Array>;

export const BUILT_SITE: string = fileURLToPath(
  new URL(import.meta.url.endsWith(".ts") ? "../../dist/site/" : "../../site/", import.meta.url),
);

const CODE = ["crowd-status.js", "dashboard.js", "sw.js", "servers.schema.json"];
/** Written once, since owners make them their own. */
const ASSETS = ["icon.svg", "manifest.webmanifest"];

export function builtFile(name: string): Promise<Buffer> {
  return withFile("read", join(BUILT_SITE, name), () => readFile(join(BUILT_SITE, name)));
}

/** Names the script's version in its URL, so that a host with no cache headers cannot leave visitors on an old one. */
export function withVersion(html: string, script: Uint8Array): string {
  const version = createHash("sha256").update(script).digest("hex").slice(0, 10);
  return html.replace(/\bcrowd-status\.js(\?v=\w+)?(?=["'\s>])/, `crowd-status.js?v=${version}`);
}

/** Adds a copy of a file that is about to be replaced, under a name that is free. */
export async function keepBackup(path: string, files: Files): Promise<void> {
  if ((await kindOf(path)) !== "file") return;
  let backup = `${path}.bak`;
  for (let count = 2; await kindOf(backup); count++) backup = `${path}.${count}.bak`;
  files.set(backup, await withFile("read", path, () => readFile(path)));
  console.error(`The existing ${path} is kept as ${backup}`);
}

export async function addMissing(dir: string, names: string[], files: Files): Promise<void> {
  for (const name of names) if (!(await kindOf(join(dir, name)))) files.set(join(dir, name), await builtFile(name));
}

/** The page's code for a folder. An `index.html` that already uses the element keeps its owner's edits. */
export async function pageCode(dir: string): Promise<Files> {
  const files: Files = new Map();
  for (const name of CODE) files.set(join(dir, name), await builtFile(name));
  await addMissing(dir, ASSETS, files);

  const index = join(dir, "index.html");
  // Latin-1 carries any bytes through unchanged.
  const own = await readFile(index, "latin1").catch(() => "");
  if (own.includes("<crowd-status"))
    return files.set(index, Buffer.from(withVersion(own, await builtFile("crowd-status.js")), "latin1"));
  await keepBackup(index, files);
  return files.set(index, await builtFile("index.html"));
}
