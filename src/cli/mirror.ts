import { join } from "node:path";
import { portable } from "../list/portable.js";
import { normaliseList } from "../list/read.js";
import type { List, Page } from "../list/types.js";
import { siteAddress } from "../site/address.js";
import { readListFile } from "../site/list-file.js";
import { hasSnapshot, readRemoteSite } from "../site/remote-site.js";
import { type Files, keepBackup, pageCode } from "../site/site-files.js";
import { writeFiles } from "../system/files.js";

/** Marks the entry of the site that a folder mirrors. */
const SOURCE_TAG = "source";

/** The source's mirrors in array form, each once, with the source itself in the first group. */
function mirrorsWith(source: string, inherited: List | undefined): object[] {
  const { groups, pages } = normaliseList(inherited ? portable(inherited) : []);
  const addressOf = ({ url }: Page): string => siteAddress(url) ?? url;
  const seen = new Set([source, ""]);
  const isNew = (page: Page): boolean => seen.size < seen.add(addressOf(page)).size;
  const untagged = ({ source, tags }: Page): object =>
    tags.includes(SOURCE_TAG) ? { ...source, tags: undefined } : source;
  const [first = { name: "Mirrors", withLocations: false, pages: [] }, ...rest] = groups.map((group) => ({
    ...group,
    pages: group.pages.filter(isNew).map(untagged),
  }));
  const own = pages.find((page) => addressOf(page) === source)?.source ?? {
    name: source.replace(/^https?:\/\/|\/$/g, ""),
    url: source,
  };
  return [{ ...first, pages: [...first.pages, { ...own, tags: [SOURCE_TAG] }] }, ...rest];
}

/** An original site lists its mirrors too, but has no source. */
async function isMirrorOf(source: string, dir: string): Promise<boolean> {
  const own = await readListFile(join(dir, "mirrors.json"), undefined).catch(() => undefined);
  return own?.pages.some(({ url, tags }) => siteAddress(url) === source && tags.includes(SOURCE_TAG)) ?? false;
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
