/** The two pages that a monitor serves: the public site, and the private one over every case. */
import { readFile, realpath } from "node:fs/promises";
import { basename, dirname } from "node:path";
import { unescape as percentDecode } from "node:querystring";
import type { Snapshot } from "../../status/snapshot.js";
import { fileHeaders, serveFile } from "../../system/static-files.js";
import type { Config } from "../config/config.js";
import type { EventStream } from "./events.js";

export interface PageSource {
  /** The package's own site, for whatever the owner's folder lacks. */
  builtSite: string;
  events: EventStream;
  snapshot(): Snapshot | undefined;
  config: Config;
}

/** A monitor's folder may hold keys, modules and configs beside the site, so only these kinds of file are served. */
const WEB_FILE =
  /(?<!crowd-status\.json)(?<=\.(html?|css|js|json|webmanifest|xml|txt|svg|png|jpe?g|gif|webp|avif|ico|woff2?))$/i;

function file(name: string, body: BodyInit): Response {
  return new Response(body, { headers: fileHeaders(name) });
}

function generated(name: string, { events, snapshot }: PageSource): Response | undefined {
  if (name === "events") return events.respond();
  const current = name === "status.json" && snapshot();
  return current ? file(name, JSON.stringify({ ...current, live: true })) : undefined;
}

/** A page with no list of its own, so that all its rows come from the snapshot. */
function listless(
  name: string,
  title: string,
  request: Request,
  { builtSite }: PageSource,
): Response | Promise<Response> {
  return name === "servers.json" ? file(name, JSON.stringify({ title, groups: [] })) : serveFile(builtSite, request);
}

export async function privatePage(name: string, source: PageSource): Promise<Response> {
  // Nothing private is to stay in the browser's cache.
  if (name === "sw.js") return new Response(null, { status: 404 });
  return (
    generated(name, source) ??
    listless(name, `${source.config.name}: all cases`, new Request(`http://localhost/${name}`), source)
  );
}

/** `hidden` are files and folders that must not be served even if they lie in the site's folder; nor are their backups. */
export async function publicPage(
  request: Request,
  source: PageSource,
  extras: Map<string, string>,
  hidden: string[],
): Promise<Response> {
  const { site, name: title } = source.config;
  const { pathname } = new URL(request.url);
  if (request.method !== "GET" && request.method !== "HEAD") return serveFile(source.builtSite, request);
  const name = percentDecode(pathname.slice(1));
  const extra = extras.get(name);
  const made = extra === undefined ? generated(name, source) : file(name, extra);
  if (made) return made;
  if (!site) return listless(name, title, request, source);
  if (name === "servers.json")
    return readFile(site.listFile).then(
      (bytes) => file(name, bytes),
      () => new Response(null, { status: 503 }),
    );

  if (site.isSiteFolder || name === "mirrors.json" || name === basename(site.listFile)) {
    const real = await Promise.all(
      hidden.filter((path) => path !== site.listFile).map((path) => realpath(path).catch(() => path)),
    );
    const own = await serveFile(
      dirname(site.listFile),
      request,
      (path) => !WEB_FILE.test(path) || real.some((other) => path.startsWith(other)),
    );
    if (own.status !== 404) return own;
  }
  return serveFile(source.builtSite, request);
}
