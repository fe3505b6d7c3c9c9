/** The public port: the site, and what the monitor publishes. */
import { readFile, realpath } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import { BUILT_SITE } from "../../site/site-files.js";
import { serveFile } from "../../system/static-files.js";
import type { Config } from "../config/config.js";
import type { SiteConfig } from "../config/site.js";
import type { Publication } from "../publish/publisher.js";
import type { EventStream } from "./events.js";
import { emptyListReply, fileReply, snapshotReply } from "./replies.js";

export interface PublicSource {
  config: Config;
  publication?: Publication;
  events: EventStream;
  /** Files that must not be served even if they lie in the site's folder; nor are their backups. */
  hidden: string[];
}

/** A monitor's folder may hold keys, modules and configs beside the site, so only these kinds of file are served. */
const WEB_FILE = /\.(html?|css|js|json|webmanifest|xml|txt|svg|png|jpe?g|gif|webp|avif|ico|woff2?)$/i;
const USUAL_CONFIG = /crowd-status\.json$/i;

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

async function ownFileReply(request: Request, { listFile }: SiteConfig, hidden: string[]): Promise<Response> {
  const others = hidden.filter((path) => path !== listFile);
  const realPaths = await Promise.all(others.map((path) => realpath(path).catch(() => path)));
  const isPrivate = (path: string): boolean =>
    !WEB_FILE.test(path) || USUAL_CONFIG.test(path) || realPaths.some((real) => path.startsWith(real));
  return serveFile(dirname(listFile), request, isPrivate);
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
    const own = await ownFileReply(request, site, source.hidden);
    if (own.status !== 404) return own;
  }
  return serveFile(BUILT_SITE, request);
}
