/** Helpers for tests of the status page in Chromium. */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Browser, BrowserContextOptions, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { launchChromium } from "./chromium.js";
import { closeServers } from "./servers.js";

/** Registers the hooks, and returns a function that opens a page in a new profile. An uncaught error fails the test. */
export function useChromium(): (options?: BrowserContextOptions) => Promise<Page> {
  let browser: Browser;
  const errors: Error[] = [];
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    await closeServers();
    expect(errors.splice(0)).toEqual([]);
  });
  afterAll(() => browser.close());
  return async (options) => {
    const context = await browser.newContext({ locale: "en-US", ...options });
    context.setDefaultTimeout(15_000);
    context.on("weberror", (error) => errors.push(error.error()));
    return context.newPage();
  };
}

export async function expectHeadline(page: Page, text: string): Promise<void> {
  await expect.poll(() => page.locator("[part=headline]").first().textContent()).toBe(text);
}

export function rowClasses(page: Page): Promise<string[]> {
  return page.locator(".dashboard-list > li:not([hidden])").evaluateAll((rows) => rows.map((row) => row.className));
}

/** Lets the round under way end, and runs another. */
export async function refresh(page: Page): Promise<void> {
  await page.locator("button.busy").waitFor({ state: "detached" });
  await page.evaluate("document.querySelector('crowd-status').refresh()");
}

export async function axeViolations(page: Page): Promise<unknown> {
  await page.evaluate(readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8"));
  return page.evaluate(`axe.run({ rules: { "target-size": { enabled: true } } }).then(({ violations }) =>
    violations.flatMap(({ id, nodes }) => nodes.map((node) => id + ": " + node.failureSummary + node.html)))`);
}
