import { basename, dirname, join } from "node:path";
import { normaliseList } from "../../list/read.js";
import { type Site, siteOf } from "../../list/site.js";
import { UNKNOWN_BASE } from "../../site/address.js";
import { readListFile } from "../../site/list-file.js";
import { type Answer, answerOf } from "../../site/site-answer.js";
import type { Snapshot } from "../../status/snapshot.js";
import { kindOf } from "../../system/files.js";
import type { Config } from "../config/config.js";

/** A monitor without a site of its own may still publish into a site's folder. Undefined if that list is broken. */
async function listBeside(file: string, { name, baseURL }: Config): Promise<Site | undefined> {
  const listFile = join(dirname(file), "servers.json");
  if (!(await kindOf(listFile))) return siteOf(normaliseList({ title: name, groups: [] }));
  return readListFile(listFile, `${baseURL ?? UNKNOWN_BASE}servers.json`).then(siteOf, () => undefined);
}

/** For `index.html` and `status.txt`. Undefined for a snapshot under another name, which is not a page's own. */
export async function answerBeside(file: string, snapshot: Snapshot, config: Config): Promise<Answer | undefined> {
  if (basename(file) !== "status.json") return undefined;
  const site = config.site?.list ?? (await listBeside(file, config));
  return site && answerOf(site, snapshot, Date.parse(snapshot.createdAt), config.baseURL);
}
