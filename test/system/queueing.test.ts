import { describe, expect, test } from "vitest";
import { ENGINES, useEngine } from "../support/engines.js";
import { CORS, delayed, hang, jsonp, pathOf, reply, serve, withFavicon } from "../support/servers.js";

const at = async (handler, options = {}) => `${(await serve(handler, options)).url}/`;
const redirectTo = (url) => reply(302, "", { Location: url, ...CORS });

function tally(summaries) {
  const counts = {};
  for (const key of summaries) counts[key] = (counts[key] ?? 0) + 1;
  return counts;
}

let addressesUsed = 0;

/** Starts servers on an address each, since Firefox spends far more on a new address than on a new port. */
function hosts(count, handler) {
  const start = () => {
    const index = addressesUsed++;
    return at(handler, { host: `127.0.${1 + Math.floor(index / 128)}.${1 + (index % 128)}` });
  };
  return Promise.all(Array.from({ length: count }, start));
}

describe.each(Object.keys(ENGINES))("%s", { timeout: 180_000 }, (name) => {
  const { check } = useEngine(name);

  test("150 pages on one host raise no false alarm", async () => {
    const url = await at(delayed(300, withFavicon(reply(200))));
    const pages = Array.from({ length: 150 }, (_, index) => ({ url: url + index, timeout: 2000 }));
    expect(tally(await check(...pages))).toEqual({ "online responding": 150 });
  });

  test("300 hosts that begin to hang take no others with them", async () => {
    const healthy = delayed(100, withFavicon(reply(200)));
    let failing = healthy;
    const favicons = new Set();
    const watched = (request, response) => {
      if (pathOf(request) === "/favicon.ico") favicons.add(request.headers.host);
      failing(request, response);
    };
    const urls = await Promise.all(
      [...Array(300).fill(watched), ...Array(100).fill(healthy)].map((handler) => at(handler)),
    );
    expect(tally(await check(...urls.map((url) => ({ url, timeout: 2000 }))))).toEqual({ "online responding": 400 });
    await expect.poll(() => favicons.size, { timeout: 60_000 }).toBe(300);
    failing = hang;
    expect(tally(await check())).toEqual({ "offline timeout": 300, "online responding": 100 });
  });

  test.each([60, 200])("%i hosts that redirect to one raise no false alarm", async (count) => {
    const urls = await hosts(count, redirectTo(await at(delayed(300, reply(200, "", CORS)))));
    expect(tally(await check(...urls.map((url) => ({ url, timeout: 2000 }))))).toEqual({ "online http": count });
  });

  test("60 JSONP pages raise no false alarm", async () => {
    const urls = await hosts(60, jsonp({ status: "good" }));
    expect(
      tally(await check(...urls.map((url) => ({ url, type: "JSONP", timeout: 3000, statusAPI: { url } })))),
    ).toEqual({ "online reported": 60 });
  });

  test("100 healthy hosts behind 300 that hang raise no false alarm", async () => {
    const urls = [...(await hosts(300, hang)), ...(await hosts(100, withFavicon(reply(200))))];
    const verdicts = await check(...urls.map((url) => ({ url, timeout: 2000 })));
    expect(tally(verdicts.slice(0, 300))).toEqual({ "offline timeout": 300 });
    expect(tally(verdicts.slice(300))).toEqual({ "online responding": 100 });
  });
});
