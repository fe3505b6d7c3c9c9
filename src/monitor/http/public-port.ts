/** The public port: the site, and what the monitor publishes. */
import { readFile } from "node:fs/promises";
import { basename } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { BUILT_SITE } from "../../site/site-files.js";
import { serveFile } from "../../system/static-files.js";
import type { Config } from "../config/config.js";
import type { SiteConfig } from "../config/site.js";
import type { Publication } from "../publish/publisher.js";
import type { EventStream } from "./events.js";
import { emptyListReply, fileReply, snapshotReply } from "./replies.js";
import type { SiteFolder } from "./site-folder.js";

export interface PublicSource {
  config: Config;
  publication?: Publication;
  events: EventStream;
  siteFolder: SiteFolder;
}

function publishedReply(name: string, { publication, events }: PublicSource): Response | undefined {
  if (name === "events") return events.respond();
  if (name === "status.json" && publication) return snapshotReply(publication.snapshot);
  const text = publication?.files.get(name);
  return text === undefined ? undefined : fileReply(name, text);
}

async function listReply({ listFile }: SiteConfig): Promise<Response> {
  try {
    return fileReply("servers.json", await readFile(listFile));
  } catch {
    return new Response(null, { status: 503 });
  }
}

/** Whatever the owner's folder lacks comes from the package's own site, which also refuses other methods. */
export async function publicPort(request: Request, source: PublicSource): Promise<Response> {
  if (request.method !== "GET" && request.method !== "HEAD") return serveFile(BUILT_SITE, request);
  const name = percentDecode(new URL(request.url).pathname.slice(1));
  const published = publishedReply(name, source);
  if (published) return published;

  const { site } = source.config;
  if (name === "servers.json") return site ? listReply(site) : emptyListReply(source.config.name);
  if (site && (site.isSiteFolder || name === "mirrors.json" || name === basename(site.listFile))) {
    const own = await source.siteFolder.serve(request, site);
    if (own.status !== 404) return own;
  }
  return serveFile(BUILT_SITE, request);
}
