import puppeteer, { type Browser } from "puppeteer-core";
import { chromiumOptions } from "../test/support/chromium.js";

/** Chromium with no request reported to its driver. Playwright's reports would take much of two cores. */
export function launchQuietChromium(): Promise<Browser> {
  const options = chromiumOptions(...(process.getuid?.() === 0 ? ["--no-sandbox"] : []));
  return puppeteer.launch({
    ...options,
    defaultViewport: { width: 1280, height: 720 },
    networkEnabled: false,
    issuesEnabled: false,
  });
}
