/** Takes what a page has stored out of a browser, and puts it into another. */
import type { Page } from "playwright-core";

export interface BrowserStorage {
  localStorage: Record<string, string>;
  cachedLists: { cache: string; url: string; headers: Record<string, string>; body: string }[];
}

export function readStorage(page: Page): Promise<BrowserStorage> {
  return page.evaluate(async () => {
    const cachedLists = [];
    for (const name of await caches.keys()) {
      const cache = await caches.open(name);
      for (const { url } of await cache.keys()) {
        if (!/(servers|mirrors)\.json$/.test(url)) continue;
        const response = (await cache.match(url)) as Response;
        const headers = Object.fromEntries(response.headers);
        cachedLists.push({ cache: name, url, headers, body: await response.text() });
      }
    }
    return { localStorage: { ...localStorage }, cachedLists };
  });
}

/** The page must be on the origin that the storage is for. */
export function writeStorage(page: Page, storage: BrowserStorage): Promise<void> {
  return page.evaluate(async (stored) => {
    for (const [key, value] of Object.entries(stored.localStorage)) localStorage.setItem(key, value);
    for (const { cache, url, headers, body } of stored.cachedLists) {
      await (await caches.open(cache)).put(url, new Response(body, { headers }));
    }
  }, storage);
}
