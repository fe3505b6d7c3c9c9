import { join } from "node:path";
import { portable } from "../list/portable.js";
import { normaliseList } from "../list/read.js";
import type { List } from "../list/types.js";
import { readListFile, writeFiles } from "../monitor/files.js";
import { siteAddress } from "./arguments.js";
import { hasSnapshot, readRemoteSite } from "./remote-site.js";
import { type Files, keepBackup, pageCode } from "./site-files.js";

/** The source's mirrors in array form, each once, with the source itself in the first group. */
function mirrorsWith(source: string, inherited: List | undefined): object[] {
  const seen = new Set<string>();
  const isNew = (url: string): boolean => !seen.has(url) && Boolean(seen.add(url));
  const groups = normaliseList(inherited ? portable(inherited) : []).groups.map(({ name, withLocations, pages }) => ({
    name,
    withLocations,
    pages: pages.filter(({ url }) => url && isNew(siteAddress(url) ?? url)).map((page) => page.source),
  }));
  groups[0] ??= { name: "Mirrors", withLocations: false, pages: [] };
  if (isNew(source)) groups[0].pages.push({ name: source.replace(/^https?:\/\/|\/$/g, ""), url: source });
  return groups;
}

async function isMirrorOf(source: string, dir: string): Promise<boolean> {
  const own = await readListFile(join(dir, "mirrors.json"), undefined).catch(() => undefined);
  return own?.pages.some(({ url }) => siteAddress(url) === source) ?? false;
}

export async function mirror(source: string, dir: string, { listsOnly }: { listsOnly?: boolean }): Promise<void> {
  const { site, listURL, mirrors } = await readRemoteSite(source);
  const snapshot = new URL("status.json", listURL).href;
  const witnesses = [...new Set([...site.witnesses, ...((await hasSnapshot(snapshot)) ? [snapshot] : [])])];
  const list = portable(site, {
    logo: site.logo,
    link: site.link,
    witnesses: witnesses.length ? witnesses : undefined,
  });
  // A plain array stays one, so that it still loads in Crowd-Dashboard.
  const servers = Array.isArray(site.source) && !witnesses.length ? list.groups : list;

  const files: Files = listsOnly ? new Map() : await pageCode(dir);
  const updating = await isMirrorOf(source, dir);
  for (const [name, value] of Object.entries({
    "servers.json": servers,
    "mirrors.json": mirrorsWith(source, mirrors),
  })) {
    if (!updating) await keepBackup(join(dir, name), files);
    files.set(join(dir, name), `${JSON.stringify(value, null, 2)}\n`);
  }
  await writeFiles(files);
  console.log(`Mirrored ${source} to ${dir}: ${site.pages.length} ${site.pages.length === 1 ? "page" : "pages"}.`);
}
