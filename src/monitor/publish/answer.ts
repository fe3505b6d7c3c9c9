import { basename, dirname, join } from "node:path";
import { normaliseList } from "../../list/read.js";
import { type Site, siteOf } from "../../list/site.js";
import { UNKNOWN_BASE } from "../../site/address.js";
import { readListFile } from "../../site/list-file.js";
import { type Answer, answerOf } from "../../site/site-answer.js";
import type { Snapshot } from "../../status/snapshot.js";
import type { Config } from "../config/config.js";

/** A monitor without a site of its own may still publish into a site's folder. */
async function listBeside(file: string, { name, baseURL }: Config): Promise<Site> {
  const read = readListFile(join(dirname(file), "servers.json"), `${baseURL ?? UNKNOWN_BASE}servers.json`);
  return siteOf(await read.catch(() => normaliseList({ title: name, groups: [] })));
}

/** For `index.html` and `status.txt`. Undefined for a snapshot under another name, which is not a page's own. */
export async function answerBeside(file: string, snapshot: Snapshot, config: Config): Promise<Answer | undefined> {
  if (basename(file) !== "status.json") return undefined;
  const site = config.site?.list ?? (await listBeside(file, config));
  return answerOf(site, snapshot, Date.parse(snapshot.createdAt));
}
