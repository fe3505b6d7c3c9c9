import { join } from "node:path";
import { isRelative } from "../base/urls.js";
import { downloadLogo, logoDataURL } from "../list/logo.js";
import { type CopyParts, savedCopy } from "../list/saved-copy.js";
import { siteOf } from "../list/site.js";
import { siteAddress } from "../site/address.js";
import { readListFile } from "../site/list-file.js";
import { readRemoteSite } from "../site/remote-site.js";
import { builtFile } from "../site/site-files.js";
import { kindOf, writeFiles } from "../system/files.js";
import { serveFile } from "../system/static-files.js";

type Content = Omit<CopyParts, "code" | "at">;

/** Stands for the folder while its public address is not known. */
const LOCAL = "http://site.invalid/";

async function fromURL(address: string): Promise<Content> {
  const remote = await readRemoteSite(address);
  return { ...remote, logo: await downloadLogo(remote.site.logo) };
}

async function fromFolder(dir: string, base: string | undefined): Promise<Content> {
  const [listURL, mirrorsURL] = base ? [`${base}servers.json`, `${base}mirrors.json`] : [];
  const site = siteOf(await readListFile(join(dir, "servers.json"), listURL));
  const mirrorsFile = join(dir, "mirrors.json");
  const mirrors = (await kindOf(mirrorsFile)) && (await readListFile(mirrorsFile, mirrorsURL));
  const relative = base
    ? 0
    : site.pages.filter(({ url, problem }) => isRelative(url) || problem?.includes("relative")).length;
  if (relative)
    console.error(`${relative} of the pages have relative URLs, which the copy cannot check without --base-url.`);

  const root = base ?? LOCAL;
  const { logo: url } = siteOf({ ...site, base: root });
  const own = url?.startsWith(root) && (await serveFile(dir, new Request(LOCAL + url.slice(root.length))));
  const logo = own
    ? logoDataURL({ headers: own.headers, bytes: new Uint8Array(await own.arrayBuffer()) })
    : await downloadLogo(url);
  return { site, mirrors, logo, listURL, mirrorsURL };
}

export async function save(site: string, { output, baseUrl }: { output: string; baseUrl?: string }): Promise<void> {
  const address = siteAddress(site);
  const content = address ? await fromURL(address) : await fromFolder(site, baseUrl);
  const { logo } = content.site.settings;
  if (logo && !logo.startsWith("data:") && !content.logo)
    console.error("The logo could not be read, or is over 1 MB, so it is not inside the copy.");
  const code = String(await builtFile("crowd-status.js"));
  await writeFiles([[output, savedCopy({ ...content, code, at: Date.now() })]]);
  console.log(`Saved ${output}. It opens from disk, with no host.`);
}
