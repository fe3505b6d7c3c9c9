import { expect, test, vi } from "vitest";
import { refresh, rowClasses, useChromium } from "../support/page.js";
import { CORS, files, image, json, jsonp, reply, routes, serve, withFavicon } from "../support/servers.js";

const newPage = useChromium();
const PATIENCE = { timeout: 20_000 };

test("500 rounds of all four check types leave no nodes, listeners, frames or storage behind", {
  timeout: 400_000,
}, async () => {
  const table = {
    "/cors": reply(200, "", CORS),
    "/json": json({ status: "good" }),
    "/jsonp": jsonp({ status: "good" }),
    "/logo.png": image(),
  };
  const { url } = await serve(withFavicon(routes(table, reply(200))));
  const pages = [
    { url },
    { url, image: `${url}/logo.png` },
    { url: `${url}/cors`, type: "request" },
    { url, type: "JSON", statusAPI: { url: `${url}/json` } },
    { url, type: "JSONP", statusAPI: { url: `${url}/jsonp` } },
  ];
  // The list changes in every round, so that its rows are laid out anew each time.
  let edition = 0;
  const list = (request, response) =>
    json({ refresh: 0, description: `Edition ${edition++}`, groups: [{ name: "All", pages }] })(request, response);
  const page = await newPage();
  await page.goto((await serve(routes({ "/servers.json": list }, files("dist/site")))).url);
  await refresh(page);
  await page.locator("li summary").first().click();
  const devtools = await page.context().newCDPSession(page);

  const runRounds = (rounds) =>
    page.evaluate(async (rounds) => {
      for (let round = 0; round < rounds; round++) await document.querySelector("crowd-status").refresh();
    }, rounds);
  const count = async () => {
    for (const _ of [1, 2, 3]) await devtools.send("HeapProfiler.collectGarbage");
    const { documents, nodes, jsEventListeners } = await devtools.send("Memory.getDOMCounters");
    return {
      documents,
      nodes,
      jsEventListeners,
      frames: page.frames().length,
      storage: await page.evaluate("JSON.stringify(localStorage).length"),
    };
  };
  // After 50 rounds the history has its full length. The last round has wound down when two counts in a row agree.
  await runRounds(50);
  let early = await count();
  await vi.waitFor(async () => {
    const previous = early;
    early = await count();
    expect(early).toEqual(previous);
  }, PATIENCE);

  await runRounds(500);
  // Stored response times may have more digits: one more in each of the 150 samples.
  const limits = { ...early, storage: early.storage + 150 };
  await vi.waitFor(async () => {
    for (const [name, late] of Object.entries(await count())) expect(late, name).toBeLessThanOrEqual(limits[name]);
  }, PATIENCE);
  // This comes after the counts, since Playwright adds listeners of its own to read the rows.
  expect(await rowClasses(page)).toEqual(Array(5).fill("online"));
});
