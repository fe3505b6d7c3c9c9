import { launchChromium } from "./chromium.js";
import type { Tab } from "./harness.js";

export interface Engine {
  /** Shows a URL, in place of the last one. */
  open(url: string): Promise<Tab>;
  close(): Promise<void>;
}

async function chromium(): Promise<Engine> {
  const browser = await launchChromium();
  const page = await browser.newPage();
  return {
    async open(url) {
      await page.goto(url);
      return page;
    },
    close: () => browser.close(),
  };
}

export const ENGINES: Record<string, () => Promise<Engine>> = { Chromium: chromium };
