/** Puts a Chromium navigation and the monitor to each awkward server. */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { issue } from "../support/authority.js";
import { AWKWARD_SERVERS, checkAwkward, startAwkward, statusesFor } from "../support/awkward-servers.js";
import { chromiumOptions } from "../support/chromium.js";
import { findProgram } from "../support/programs.js";
import { closeServers } from "../support/servers.js";

const home = mkdtempSync(join(tmpdir(), "crowd-status-"));
const caFile = join(home, "ca.pem");
let ca;
let browser;
let context;
let sparePage;

/** On Linux, Chromium takes a user's own authorities from a database in the home folder. */
function trustInChromium() {
  const folder = join(home, ".pki/nssdb");
  mkdirSync(folder, { recursive: true });
  const certutil = (...args) => execFileSync(findProgram("CERTUTIL", "certutil"), ["-d", `sql:${folder}`, ...args]);
  certutil("-N", "--empty-password");
  certutil("-A", "-n", "test", "-t", "C,,", "-i", caFile);
}

beforeAll(async () => {
  ca = await issue("Test CA");
  writeFileSync(caFile, ca.cert);
  trustInChromium();
  browser = await chromium.launch({ ...chromiumOptions(), env: { ...process.env, HOME: home } });
  context = await browser.newContext({ acceptDownloads: false, locale: "en-US" });
});
afterEach(closeServers);
afterAll(async () => {
  await browser?.close();
  rmSync(home, { recursive: true, force: true, maxRetries: 3 });
});

/** Runs in the browser. Leaves out scripts, whose source no visitor sees. */
function shownText() {
  for (const script of document.querySelectorAll("script")) script.remove();
  return document.body?.textContent ?? "";
}

/** Resolves when the page has loaded, or when its body has broken off, after which it never loads. */
function settled(page) {
  return new Promise((resolve) => {
    page.once("load", resolve);
    page.on("requestfailed", (request) => request.isNavigationRequest() && resolve());
  });
}

/** Whether a person who opens `url` gets a page that says `text`, and what they see. */
async function navigate(page, { url, refreshesTo }, text) {
  const isSettled = settled(page);
  try {
    const response = await page.goto(url, { waitUntil: "commit" });
    if (response.status() >= 400) return { opens: false, sees: `HTTP ${response.status()}` };
  } catch (error) {
    if (!/net::ERR_|Download is starting/.test(error.message)) throw error;
    return { opens: false, sees: error.message };
  }
  await isSettled;
  if (refreshesTo) await page.waitForURL(url + refreshesTo);
  // The parser has taken in all that arrived once a task of the lowest priority gets its turn.
  await page.evaluate(() => scheduler.postTask(() => {}, { priority: "background" }));
  const sees = await page.evaluate(shownText);
  return { opens: sees.includes(text), sees: sees.slice(0, 200) };
}

/** A tab is slow to open, so it is replaced only after a failure, whose error page may still be on its way. */
async function visit(target, text) {
  await context.clearCookies();
  const page = sparePage ?? (await context.newPage());
  sparePage = undefined;
  const outcome = await navigate(page, target, text);
  page.removeAllListeners("requestfailed");
  if (outcome.opens) sparePage = page;
  // A tab that is between two pages can take long to close, and nothing needs to wait for that.
  else page.close().catch(() => {});
  return outcome;
}

for (const server of AWKWARD_SERVERS) {
  test(`Chromium and the monitor ${server.difference ? "differ" : "agree"} on ${server.name}`, async () => {
    const target = await startAwkward(server, ca);
    const { opens, sees } = await visit(target, server.text ?? "Welcome");
    const { statuses, errors } = await checkAwkward(server, target, caFile);
    expect(opens, `Chromium: ${sees}`).toBe(server.opens);
    expect(statuses, `The monitor: ${errors}`).toEqual(statusesFor({ ...server, opens }));
  });
}
