/** Has a release write what its users store: a monitor's folder, a browser's storage and a saved copy. */
import { cpSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { launchChromium } from "../support/chromium.js";
import { files, routes, serve } from "../support/servers.js";
import { readStorage } from "./browser-storage.js";
import { downIn, TURNS, timeOf, writeOwnerFiles } from "./story.js";
import { drained, fetchJSON, takeTurn, until } from "./turn.js";
import { SITE, SITE_PORT, type World } from "./world.js";

const LAST_TURN = TURNS - 1;

function writeJSON(path: string, value: unknown): void {
  writeFileSync(path, `${JSON.stringify(value)}\n`);
}

export async function writeMonitorFolder(build: string, target: string, world: World): Promise<void> {
  const folder = join(target, "monitor");
  writeOwnerFiles(folder);
  for (let turn = 0; turn <= LAST_TURN; turn++) {
    world.down = downIn(turn);
    const snapshot = await takeTurn({ build, folder, at: timeOf(turn) }, ({ api }) =>
      fetchJSON(`${api}monitor/status.json`),
    );
    writeJSON(join(target, "private-status.json"), snapshot);
  }
  // A stopped monitor leaves everything in history.db, which is what the manual says to back up.
  for (const name of ["lock", "history.db-wal", "history.db-shm"]) rmSync(join(folder, "data", name), { force: true });
}

/** Records what the release sends from its queues once the receivers are back. It works on a copy of the folder. */
export async function writeBacklog(build: string, target: string, world: World): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "crowd-status-"));
  cpSync(join(target, "monitor"), folder, { recursive: true });
  world.down = [];
  world.received = {};
  await takeTurn({ build, folder, at: timeOf(LAST_TURN) + 60_000 }, drained);
  writeJSON(join(target, "delivered.json"), world.received);
  rmSync(folder, { recursive: true });
}

/** Visits the page in each of the last five turns, then asks for notifications and saves a copy. */
export async function writeBrowserFiles(build: string, target: string, world: World): Promise<void> {
  const owners = files(join(target, "monitor/site"));
  const site = routes({ "/servers.json": owners, "/mirrors.json": owners }, files(join(build, "dist/site")));
  const host = await serve(site, { port: SITE_PORT });
  const browser = await launchChromium();
  try {
    const context = await browser.newContext({ locale: "en-US", permissions: ["notifications"] });
    const page = await context.newPage();
    for (let turn = LAST_TURN - 4; turn <= LAST_TURN; turn++) {
      world.down = downIn(turn);
      await context.clock.setSystemTime(timeOf(turn));
      await page.goto(SITE);
      await page.evaluate("document.querySelector('crowd-status').refresh()");
    }
    await page.getByRole("button", { name: "Notify me" }).click();
    const download = page.waitForEvent("download");
    await page.getByRole("button", { name: "Save offline copy" }).click();
    await (await download).saveAs(join(target, "saved-copy.html"));
    // Leaving the page makes it write what it still holds back.
    await page.goto(`${SITE}icon.svg`);
    await until("three stored values", async () => Object.keys((await readStorage(page)).localStorage).length >= 3);
    writeJSON(join(target, "browser.json"), await readStorage(page));
  } finally {
    await browser.close();
    await host.close();
  }
}
