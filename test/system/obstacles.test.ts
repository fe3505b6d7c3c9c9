import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { certificate } from "../support/certificate.js";
import { launchChromium } from "../support/chromium.js";
import { harness, round, summary } from "../support/harness.js";
import { CORS, closeServers, reply, serve } from "../support/servers.js";

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());
afterEach(closeServers);

const check = async (page, ...urls) => (await round(page, [{ pages: urls.map((url) => ({ url })) }])).verdicts;

test("an https page cannot check an http site, loopback aside", async () => {
  const site = await serve(harness(), { tls: await certificate() });
  const target = await serve(reply(200, "", CORS));
  const page = await browser.newPage({ ignoreHTTPSErrors: true });
  await page.goto(site.url);
  const verdicts = await check(page, `http://plain.test:${target.port}/`, target.url);
  expect(verdicts.map(summary)).toEqual(["unknown mixed-content", "online http"]);
  expect(verdicts[0].message).toContain("mixed content");
});

test("a visitor who is offline gets no verdict on other hosts", async () => {
  const target = await serve(reply(200, "", CORS));
  const page = await browser.newPage();
  await page.goto((await serve(harness())).url);
  await page.context().setOffline(true);
  expect((await check(page, `http://far.test:${target.port}/`)).map(summary)).toEqual(["unknown visitor-offline"]);
});

test("a public page that may not reach the local network says so", async () => {
  const site = await serve(harness(), { tls: await certificate() });
  const target = await serve(reply(200, "", CORS));
  const own = await launchChromium(`--ip-address-space-overrides=127.0.0.1:${site.port}=public`);
  try {
    const page = await own.newPage({ ignoreHTTPSErrors: true });
    await page.context().grantPermissions([]);
    await page.goto(`https://public.test:${site.port}/`);
    expect((await check(page, target.url)).map(summary)).toEqual(["unknown local-network"]);
    // An ordinary name may lead into the local network too.
    const named = await serve(reply(200, "", CORS), { tls: await certificate() });
    expect((await check(page, `https://nas.test:${named.port}/`)).map(summary)).toEqual(["unknown local-network"]);
    expect([target.requests, named.requests]).toEqual([[], []]);
  } finally {
    await own.close();
  }
});
