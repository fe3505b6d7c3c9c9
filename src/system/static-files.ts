/** Serves a site's folder, and nothing outside it. */
import { readFile, realpath, stat } from "node:fs/promises";
import { join, relative, sep } from "node:path";
import { getMimeType } from "hono/utils/mime";

function refusal(status: number, text: string): Response {
  return new Response(`${text}\n`, { status, headers: { "Content-Type": "text/plain; charset=utf-8" } });
}

/** The real path of what a URL names, unless that is outside the folder or hidden. Links are judged by where they lead. */
async function locate(root: string, pathname: string): Promise<string | undefined> {
  const isHidden = (segments: string[]): boolean => segments.some((segment) => segment.startsWith("."));
  try {
    const segments = decodeURIComponent(pathname.replace(/\/$/, "/index.html")).split(/[/\\]/);
    if (isHidden(segments)) return undefined;
    const [folder, file] = await Promise.all([realpath(root), realpath(join(root, ...segments))]);
    const inside = file.startsWith(folder.endsWith(sep) ? folder : folder + sep);
    return inside && !isHidden(relative(folder, file).split(sep)) ? file : undefined;
  } catch {
    return undefined;
  }
}

export function fileHeaders(name: string): Record<string, string> {
  return {
    "Content-Type": getMimeType(name) ?? "application/octet-stream",
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
    // Mirrors, embeds and saved copies read these from other origins.
    ...(name.endsWith(".json") && { "Access-Control-Allow-Origin": "*" }),
  };
}

function notFound(pathname: string): Response {
  const response = refusal(404, "Not found");
  // Without the header, a page on another origin could not tell a missing list from a dead host.
  if (pathname.endsWith(".json")) response.headers.set("Access-Control-Allow-Origin", "*");
  return response;
}

/** Both are given a real path. */
export interface FileRules {
  isServable?(path: string): boolean;
  /** Is given the bytes that would be sent, too. */
  isPrivate?(path: string, bytes: Buffer): Promise<boolean>;
}

/** Answers a request from a folder. A user's folder is served through `PrivateFiles`, which gives the rules. */
export async function serveFile(
  root: string,
  request: Request,
  { isServable, isPrivate }: FileRules = {},
): Promise<Response> {
  if (request.method !== "GET" && request.method !== "HEAD") return refusal(405, "Only GET and HEAD");
  const { pathname } = new URL(request.url);
  const file = await locate(root, pathname);
  if (!file || isServable?.(file) === false) return notFound(pathname);

  const entry = await stat(file).catch(() => undefined);
  if (entry?.isDirectory()) {
    const folderName = pathname.split("/").at(-1);
    return new Response(null, { status: 301, headers: { Location: `./${folderName}/` } });
  }
  if (!entry?.isFile()) return notFound(pathname);
  const body = await readFile(file).catch(() => undefined);
  if (!body || (await isPrivate?.(file, body))) return notFound(pathname);
  return new Response(body, { headers: fileHeaders(file) });
}
