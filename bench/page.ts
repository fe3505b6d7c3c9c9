/** The status page with 1,000 rows: its longest main-thread task, and how many rows a verdict touches. */
import { setTimeout as sleep } from "node:timers/promises";
import { closeServers, files, json, routes, serve } from "../test/support/servers.js";
import { launchQuietChromium } from "./browser.js";
import { withHosts } from "./hosts.js";
import { report } from "./report.js";

const WATCH_TASKS = `tasks = [];
new PerformanceObserver((list) => tasks.push(...list.getEntries())).observe({ type: "longtask", buffered: true });`;

const LONGEST_TASK = `{
  const [paint] = performance.getEntriesByType("paint");
  Math.max(50, ...tasks.filter((task) => task.startTime >= paint.startTime).map((task) => task.duration));
}`;

/** A verdict is drawn just before its event, so the changes waiting at each event are that verdict's. */
const ROWS_TOUCHED = `(async () => {
  const element = document.querySelector("crowd-status");
  const observer = new MutationObserver(() => {});
  observer.observe(element.shadowRoot, { subtree: true, childList: true, attributes: true, characterData: true });
  let most = 0;
  element.addEventListener("itemready", () => {
    const rows = observer.takeRecords().map(({ target }) => (target.closest ? target : target.parentElement)?.closest("li"));
    most = Math.max(most, new Set(rows.filter(Boolean)).size);
  });
  await element.refresh();
  return most;
})()`;

export async function page(): Promise<void> {
  const browser = await launchQuietChromium();
  await withHosts({ count: 200, delay: 200, cors: true }, async (hosts) => {
    const groups = [0, 1, 2, 3, 4].map((group) => ({
      name: `Group ${group}`,
      pages: hosts.map((url) => ({ url: url + group })),
    }));
    const site = await serve(routes({ "/servers.json": json(groups) }, files("dist/site")));
    const longest: number[] = [];
    let touched = 0;
    while (longest.length < 5) {
      const profile = await browser.createBrowserContext();
      const tab = await profile.newPage();
      await tab.evaluateOnNewDocument(WATCH_TASKS);
      await sleep(1000);
      await tab.goto(site.url);
      await tab.evaluate(`document.querySelector("crowd-status").refresh()`);
      await sleep(1500);
      touched = Math.max(touched, Number(await tab.evaluate(ROWS_TOUCHED)));
      await sleep(1500);
      if ((await tab.title()) !== "All 1,000 services are up · Status") throw new Error(await tab.title());
      longest.push(Number(await tab.evaluate(LONGEST_TASK)));
      await profile.close();
    }
    report("1,000 pages, rows changed by one verdict", touched, 1, "row");
    report(
      "1,000 pages, longest task after the first paint",
      Math.max(...longest),
      100,
      "ms",
      `runs: ${longest.join(", ")} (50 means 50 or less)`,
    );
  });
  await Promise.all([browser.close(), closeServers()]);
}
