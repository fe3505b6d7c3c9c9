/** A round in Chromium, beside the least that any page could do: one `no-cors` fetch of each URL. */
import { setTimeout as sleep } from "node:timers/promises";
import type { Browser, Page } from "puppeteer-core";
import { harness, round } from "../test/support/harness.js";
import { closeServers, serve } from "../test/support/servers.js";
import { launchQuietChromium } from "./browser.js";
import { withHosts } from "./hosts.js";
import { median, report } from "./report.js";

const DELAY = 200;

const BARE = `async (urls) => {
  const start = performance.now();
  const work = async () => { while (urls.length) await fetch(urls.pop(), { mode: "no-cors", cache: "no-store" }); };
  await Promise.all(Array.from({ length: 250 }, work));
  return performance.now() - start;
}`;

/** A new profile each time, so that neither side finds a connection open or anything remembered. */
async function inNewProfile<T>(browser: Browser, site: string, use: (page: Page) => Promise<T>): Promise<T> {
  const profile = await browser.createBrowserContext();
  const page = await profile.newPage();
  await page.goto(site);
  await sleep(700);
  return use(page).finally(() => profile.close());
}

async function measure(browser: Browser, site: string, urls: string[]): Promise<Record<string, number>> {
  const bare = await inNewProfile(
    browser,
    site,
    (page) => page.evaluate(`(${BARE})(${JSON.stringify(urls)})`) as Promise<number>,
  );
  return inNewProfile(browser, site, async (page) => {
    // A refresh comes a minute later, when the favicons have been found. They load 32 at a time.
    const first = await round(page, [{ pages: urls.map((url) => ({ url })) }], 1500 + (urls.length / 32) * DELAY * 1.3);
    const refresh = await round(page);
    const alarms = [...first.verdicts, ...refresh.verdicts].filter(({ status }) => status !== "online");
    if (alarms.length) throw new Error(`${alarms.length} false alarms: ${alarms[0]?.message}`);
    return { bare, "first round": first.ms, refresh: refresh.ms };
  });
}

export async function rounds(): Promise<void> {
  const browser = await launchQuietChromium();
  const site = (await serve(harness())).url;
  for (const [count, repeats] of [
    [200, 9],
    [2000, 3],
  ] as const) {
    for (const cors of [false, true]) {
      const runs: Record<string, number>[] = [];
      await withHosts({ count, delay: DELAY, cors }, async (urls) => {
        while (runs.length < repeats) runs.push(await measure(browser, site, urls));
      });
      const ms = (key: string): number => median(runs.map((run) => run[key] as number));
      for (const key of ["first round", "refresh"]) {
        const note = `${ms(key).toFixed(0)} ms against ${ms("bare").toFixed(0)} ms`;
        report(
          `${count} hosts ${cors ? "with" : "without"} CORS, ${key}`,
          ms(key) / ms("bare"),
          cors ? 1.15 : 2.2,
          "×",
          note,
        );
      }
    }
  }
  await Promise.all([browser.close(), closeServers()]);
}
