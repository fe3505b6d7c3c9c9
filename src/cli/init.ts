import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { addMissing, BUILT_SITE, pageCode } from "../site/site-files.js";
import { kindOf, writeFiles } from "../system/files.js";

export async function init(dir: string): Promise<void> {
  const list = join(dir, "servers.json");
  const exists = await kindOf(list);
  const files = await pageCode(dir);
  const demo = exists ? [] : (await readdir(join(BUILT_SITE, "demo"))).map((name) => join("demo", name));
  await addMissing(dir, ["servers.json", "mirrors.json", ...demo], files);
  await writeFiles(files);
  if (exists) return console.log(`Updated the page's code in ${dir}. Your lists are as they were.`);
  console.log(`Wrote a site to ${dir}. Next:
  1. List your services in ${list}
  2. See the page: npx crowd-status serve ${/\s/.test(dir) ? JSON.stringify(dir) : dir}
  3. Upload the folder to any static host`);
}
