import { expect, test } from "vitest";
import { refresh, rowClasses, useChromium } from "../support/page.js";
import { CORS, files, image, json, jsonp, reply, routes, serve, withFavicon } from "../support/servers.js";

const newPage = useChromium();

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

  const countsAfter = async (rounds) => {
    await page.evaluate(async (rounds) => {
      for (let round = 0; round < rounds; round++) await document.querySelector("crowd-status").refresh();
    }, rounds);
    // Timers of the last round still hold on to it.
    await page.waitForTimeout(3000);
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
  // By then the history has its full length.
  const early = await countsAfter(50);
  const late = await countsAfter(500);
  expect(await rowClasses(page)).toEqual(Array(5).fill("online"));
  // Stored response times may have more digits: one more in each of the 150 samples.
  const slack = { storage: 150 };
  expect(
    Object.keys(late).filter((key) => late[key] > early[key] + (slack[key] ?? 0)),
    JSON.stringify({ early, late }),
  ).toEqual([]);
});
