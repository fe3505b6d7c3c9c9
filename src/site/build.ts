/** Writes every derived file of a site. */
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeText } from "../base/bytes.js";
import { ReadError } from "../base/errors.js";
import type { Problem } from "../fields/problems.js";
import { type Site, siteOf } from "../list/site.js";
import { isFresh, MAX_SNAPSHOT_BYTES, readSnapshot, type Snapshot } from "../status/snapshot.js";
import { kindOf, readUpTo } from "../system/files.js";
import { UNKNOWN_BASE } from "./address.js";
import { hasMarkers } from "./answer/markers.js";
import { readListFile } from "./list-file.js";
import { answerOf, writeAnswer } from "./site-answer.js";

export interface BuildOptions {
  /** The site's public address. */
  baseUrl?: string;
}

export interface BuildResult {
  /** The names of the files that have changed. */
  written: string[];
  problems: Problem[];
}

async function snapshotIn(file: string): Promise<Snapshot | undefined> {
  try {
    return readSnapshot(JSON.parse(decodeText(await readUpTo(file, MAX_SNAPSHOT_BYTES))));
  } catch {
    return undefined;
  }
}

function warning(path: string, message: string): Problem {
  return { level: "warning", path, message };
}

/** Why the answer lacks statuses that the folder's snapshot might have given. */
function snapshotProblems(site: Site, snapshot: Snapshot | undefined, now: number): Problem[] {
  if (!snapshot) return [warning("status.json", "is no snapshot that can be read, so the answer has no statuses")];
  if (!isFresh(snapshot, now)) return [warning("status.json", "has expired, so the answer has no statuses")];
  const hasRelativePages = site.pages.some(({ href }) => href?.startsWith(UNKNOWN_BASE));
  const unmatched = "has pages with relative URLs, which need --base-url to be found in status.json";
  return hasRelativePages ? [warning("servers.json", unmatched)] : [];
}

export async function buildSite(dir: string, { baseUrl }: BuildOptions = {}): Promise<BuildResult> {
  const now = Date.now();
  const site = siteOf(await readListFile(join(dir, "servers.json"), `${baseUrl ?? UNKNOWN_BASE}servers.json`));
  const snapshotFile = join(dir, "status.json");
  const snapshot = await snapshotIn(snapshotFile);
  const problems = site.problems.map((problem) => ({
    ...problem,
    path: ["servers.json", problem.path].filter(Boolean).join(": "),
  }));
  if (await kindOf(snapshotFile)) problems.push(...snapshotProblems(site, snapshot, now));

  const index = await readFile(join(dir, "index.html"), "latin1").catch(() => undefined);
  if (!hasMarkers(index ?? "")) {
    const cause = index === undefined ? "is missing" : "has no markers, so it is left alone";
    problems.push(warning("index.html", `${cause}. Run crowd-status init on the folder`));
  }
  return { written: await writeAnswer(dir, await answerOf(site, snapshot, now, baseUrl)), problems };
}

/** For commands whose own work is done, and stands even if the list cannot be read. */
export async function buildIfPossible(dir: string): Promise<void> {
  await buildSite(dir).catch((error) => {
    if (!(error instanceof ReadError)) throw error;
  });
}
