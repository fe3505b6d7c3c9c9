import { basename, dirname, join } from "node:path";
import { download } from "../base/download.js";
import { ReadError } from "../base/errors.js";
import { oneLine } from "../base/text.js";
import type { Problem } from "../fields/problems.js";
import { describeProblem } from "../fields/problems.js";
import { type Site, siteOf } from "../list/site.js";
import { siteAddress, UNKNOWN_BASE } from "../site/address.js";
import type { Diagnosis, Level } from "../site/doctor/diagnosis.js";
import { examine, type Viewpoint } from "../site/doctor/examine.js";
import { readListFile } from "../site/list-file.js";
import { readRemoteSite } from "../site/remote-site.js";
import { kindOf } from "../system/files.js";
import { listen } from "../system/listen.js";
import { Pool } from "../system/pool.js";
import { serveFile } from "../system/static-files.js";
import { paint, progress } from "../system/terminal.js";

interface Options {
  network: boolean;
  json?: boolean;
  baseUrl?: string;
}

interface Report {
  problems: Problem[];
  pages: Diagnosis[];
}

const CONCURRENCY = 16;
const MARKS = { error: ["red", "✕"], warning: ["yellow", "!"], hint: ["green", "✓"] } as const;

async function examineAll(site: Site, setting: Viewpoint): Promise<Report> {
  const pool = new Pool(CONCURRENCY);
  let done = 0;
  const pages = site.pages.map((page) =>
    pool.run(() => examine(page, setting)).finally(() => progress(`Checked ${++done} of ${site.pages.length}`)),
  );
  return { problems: site.problems, pages: await Promise.all(pages).finally(() => progress("")) };
}

async function diagnosePublished(address: string, { network }: Options): Promise<Report> {
  const { site, listURL } = await readRemoteSite(address);
  if ((await download(listURL)).headers.get("Access-Control-Allow-Origin") !== "*") {
    const message = "is served without Access-Control-Allow-Origin: *, so embeds and saved copies cannot read it";
    site.problems.push({ level: "warning", path: "servers.json", message });
  }
  return examineAll(site, { network, origin: new URL(address).origin, published: true });
}

async function diagnose(path: string, options: Options): Promise<Report> {
  const address = siteAddress(path);
  if (address) return diagnosePublished(address, options);
  const { network, baseUrl } = options;
  const file = (await kindOf(path)) === "folder" ? join(path, "servers.json") : path;
  // Without a public address, the folder is served for a moment so that its relative URLs can be checked too.
  const local =
    network && !baseUrl ? await listen((request) => serveFile(dirname(file), request), 0, "127.0.0.1") : undefined;
  try {
    const base = baseUrl ?? local?.url ?? UNKNOWN_BASE;
    const site = siteOf(await readListFile(file, base + encodeURIComponent(basename(file))));
    return await examineAll(site, { network, origin: new URL(base).origin, published: Boolean(baseUrl) });
  } finally {
    await local?.close();
  }
}

function mark(level: Level): string {
  const [colour, sign] = MARKS[level];
  return paint(colour, sign);
}

function print({ problems, pages }: Report): void {
  for (const problem of problems) console.log(`${mark(problem.level)} ${oneLine(describeProblem(problem))}`);
  for (const { name, url, level, sees, advice } of pages) {
    console.log(`${mark(level)} ${paint("bold", oneLine(name))} ${paint("gray", oneLine(url))}\n    ${oneLine(sees)}`);
    for (const { message, fix } of advice) console.log(`    ${oneLine(message)}\n      Fix: ${oneLine(fix)}`);
  }
}

export async function doctor(path: string, options: Options): Promise<void> {
  const report = await diagnose(path, options).catch((error): Report => {
    if (!(error instanceof ReadError) || !options.json) throw error;
    return { problems: [{ level: "error", path: "", message: error.message }], pages: [] };
  });
  const findings = [...report.problems, ...report.pages.flatMap(({ advice }) => advice)];
  const [errors, warnings] = ["error", "warning"].map(
    (wanted) => findings.filter(({ level }) => level === wanted).length,
  );
  if (options.json) console.log(JSON.stringify({ errors, warnings, ...report }, null, 2));
  else {
    print(report);
    console.log(`\nPages: ${report.pages.length}. Errors: ${errors}. Warnings: ${warnings}.`);
  }
  if (errors) process.exitCode = 1;
}
