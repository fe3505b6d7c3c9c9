/** A visit spares the services that a monitor covers, and the monitor itself. */
import { writeFileSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith, startMonitor } from "../support/cli.js";
import { expectHeadline, refresh, rowClasses, useChromium } from "../support/page.js";
import { CORS, files, json, reply, routes, serve, withFavicon } from "../support/servers.js";
import { siteWith, split, visitorRequests } from "../support/site.js";

const newPage = useChromium();
const UP = reply(200, "", CORS);
const DOWN = reply(503, "", CORS);

/** Resolves when the first element has ended so many more rounds. */
function rounds(page, count) {
  return page.evaluate(async (count) => {
    const element = document.querySelector("crowd-status");
    for (let round = 0; round < count; round++) {
      await new Promise((resolve) => element.addEventListener("ready", resolve, { once: true }));
    }
  }, count);
}

/** A running monitor behind a proxy that keeps every request and the code of its answer. */
async function monitored(settings, ...services) {
  const pages = services.map(({ url }) => ({ url }));
  const folder = folderWith({
    "crowd-status.json": { site: "servers.json", interval: "500ms" },
    "servers.json": { refresh: 0.1, ...settings, groups: [{ pages }] },
  });
  const monitor = await startMonitor(folder);
  await expect.poll(async () => (await fetch(`${monitor.page}status.json`)).status).toBe(200);
  const proxy = await serve((request, response) => {
    const upstream = httpRequest(new URL(request.url, monitor.page), { headers: request.headers }, (answer) => {
      request.answered = answer.statusCode;
      answer.on("error", () => response.destroy()).pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    upstream.on("error", () => response.destroy()).end();
    response.on("close", () => upstream.destroy());
  });
  const openStreams = () => proxy.requests.filter(({ url, socket }) => url === "/events" && !socket.destroyed).length;
  return { monitor, folder, proxy, openStreams, url: `${proxy.url}/` };
}

async function visit(url) {
  const page = await newPage({ serviceWorkers: "block" });
  await page.goto(url);
  return page;
}

describe("visitorChecks", () => {
  test("once: one request in ten rounds, another on Refresh, and another when the witness's status changes", async () => {
    const [steady, failing] = [await serve(withFavicon(reply(200))), await serve(UP)];
    const page = await visit((await monitored({ visitorChecks: "once" }, steady, failing)).url);
    const counts = () => [steady, failing].map((service) => visitorRequests(service).length);
    await rounds(page, 10);
    expect(counts()).toEqual([1, 1]);
    await page.getByRole("button", { name: "Refresh" }).click();
    await rounds(page, 3);
    expect(counts()).toEqual([2, 2]);
    failing.handler = DOWN;
    await page.getByText("Down for everyone").waitFor();
    await rounds(page, 3);
    expect(counts()).toEqual([2, 3]);
  });

  test("once: a blip on arrival does not stay", async () => {
    const service = await serve(split(DOWN, UP));
    const page = await visit((await monitored({ visitorChecks: "once" }, service)).url);
    await expectHeadline(page, "The service is down");
    service.handler = UP;
    await expectHeadline(page, "The service is up");
  });

  test("on-request: none until the visitor asks, for all pages or for one", async () => {
    const services = [await serve(UP), await serve(UP)];
    const page = await visit((await monitored({ visitorChecks: "on-request" }, ...services)).url);
    const counts = () => services.map((service) => visitorRequests(service).length);
    await expectHeadline(page, "All 2 services are up");
    await refresh(page);
    await rounds(page, 3);
    expect(counts()).toEqual([0, 0]);
    await page.getByRole("button", { name: "Check from here" }).click();
    await expect.poll(counts).toEqual([1, 1]);
    await page.locator("li .name").last().click();
    await page.locator("li").getByRole("button", { name: "Check from here" }).click();
    await rounds(page, 3);
    expect(counts()).toEqual([1, 2]);
  });

  test("always: every round, with one request, no favicon and nothing red in the console", async () => {
    const [closed, open] = [await serve(withFavicon(reply(200))), await serve(withFavicon(UP))];
    const pages = [{ url: closed.url }, { url: `${closed.url}/typed`, type: "request" }, { url: open.url }];
    const site = await siteWith({ refresh: 0, groups: [{ pages }] });
    await site.publish();
    const page = await newPage();
    const errors = [];
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    await page.goto(site.url);
    await page.getByText(/^Checked (now|\d+ sec)/).waitFor();
    await refresh(page);
    expect([visitorRequests(closed).sort(), visitorRequests(open), errors]).toEqual([
      ["/", "/", "/typed", "/typed"],
      ["/", "/"],
      [],
    ]);
    expect(await rowClasses(page)).toEqual(["online", "online", "online"]);
  });

  test.each(["once", "on-request"])("%s: checking resumes when the monitor stops answering", async (visitorChecks) => {
    const service = await serve(UP);
    const { url, monitor } = await monitored({ visitorChecks }, service);
    const page = await visit(url);
    await rounds(page, 2);
    monitor.process.kill("SIGKILL");
    await monitor.exited;
    service.handler = DOWN;
    await expectHeadline(page, "The service is down");
    const before = visitorRequests(service).length;
    await expect.poll(() => visitorRequests(service).length).toBeGreaterThan(before + 2);
  });

  test("checking resumes when a static host's snapshot expires, and a page that no witness has is always checked", async () => {
    const [covered, added] = [await serve(UP), await serve(UP)];
    const listOf = (...services) => ({
      refresh: 0.1,
      visitorChecks: "on-request",
      groups: [{ pages: services.map(({ url }) => ({ url })) }],
    });
    const site = await siteWith(listOf(covered));
    await site.publish();
    writeFileSync(join(site.folder, "servers.json"), JSON.stringify(listOf(covered, added)));
    const page = await visit(site.url);
    await expect.poll(() => visitorRequests(added).length).toBeGreaterThan(3);
    expect(visitorRequests(covered)).toEqual([]);
    const now = Date.now();
    site.editSnapshot((snapshot) => ({
      ...snapshot,
      createdAt: new Date(now).toISOString(),
      validUntil: new Date(now + 1500).toISOString(),
    }));
    await expect.poll(() => visitorRequests(covered).length).toBeGreaterThan(3);
    await expectHeadline(page, "All 2 services are up");
  });
});

test("an open page loads status.json once, and then only the small file, or a 304", async () => {
  const service = await serve(UP);
  const { url, proxy } = await monitored({ visitorChecks: "on-request" }, service);
  const page = await visit(url);
  await expectHeadline(page, "The service is up");
  service.handler = DOWN;
  await expectHeadline(page, "The service is down");
  await rounds(page, 10);
  const codesOf = (path) => proxy.requests.filter((request) => request.url === path).map(({ answered }) => answered);
  expect(codesOf("/status.json")).toEqual([200]);
  expect(codesOf("/status/latest.json")).toEqual(expect.arrayContaining([200, 304]));
  expect(codesOf("/servers.json").filter((code) => code === 200)).toHaveLength(1);
});

test("twelve embeds share their downloads, checks and stream, and all stay live", async () => {
  const service = await serve(UP);
  const { url, proxy, openStreams } = await monitored({ refresh: 0 }, service);
  const badge = `<crowd-status view="badge" src="${url}servers.json"></crowd-status>`;
  const host = await serve(
    reply(200, `<!doctype html><script src="${url}crowd-status.js" defer></script>${badge.repeat(12)}`),
  );
  const page = await visit(host.url);
  const headlines = () => page.locator("[part=headline]").allTextContents();
  await expect.poll(headlines).toEqual(Array(12).fill("The service is up"));
  await expect.poll(() => [openStreams(), visitorRequests(service).length]).toEqual([1, 1]);
  expect(proxy.requests.filter((request) => /^\/(servers|status)\.json/.test(request.url))).toHaveLength(2);

  // The visitor's own "up" stands beside the witness's "down", so it takes their next check to change the headline.
  service.handler = DOWN;
  await page.evaluate(
    `Promise.all([...document.querySelectorAll("crowd-status")].map((element) => element.refresh()))`,
  );
  await expect.poll(headlines).toEqual(Array(12).fill("The service is down"));
  expect(visitorRequests(service).length).toBeLessThanOrEqual(3);
});

test("elements whose rounds are out of step still check a service once between them", async () => {
  const service = await serve(UP);
  const list = json({ refresh: 0.5, groups: [{ pages: [{ url: service.url }] }] });
  const html =
    '<!doctype html><script src="crowd-status.js" defer></script><crowd-status src="servers.json"></crowd-status>';
  const page = await visit(
    (await serve(routes({ "/": reply(200, html), "/servers.json": list }, files("dist/site")))).url,
  );
  await refresh(page);
  await page.evaluate(() => {
    const addOne = () => document.body.append(document.querySelector("crowd-status").cloneNode());
    return Promise.all([100, 200, 300].map((ms) => new Promise((resolve) => setTimeout(() => resolve(addOne()), ms))));
  });
  const before = service.requests.length;
  await rounds(page, 6);
  // On their own, the four would have sent 24.
  expect(service.requests.length - before).toBeLessThanOrEqual(8);
});

test.each(["127.0.0.1", "plain.test"])(
  "twelve tabs on %s share one stream, and stay live when its holder closes",
  async (host) => {
    const service = await serve(UP);
    const { url, openStreams } = await monitored({ refresh: 0, visitorChecks: "on-request" }, service);
    const address = url.replace("127.0.0.1", host);
    const first = await visit(address);
    await expect.poll(openStreams).toBe(1);
    const others = [];
    while (others.length < 11) {
      others.push(await first.context().newPage());
      await others.at(-1).goto(address);
    }
    const expectAll = (tabs, text) => Promise.all(tabs.map((tab) => expectHeadline(tab, text)));
    await expectAll([first, ...others], "The service is up");
    service.handler = DOWN;
    await expectAll([first, ...others], "The service is down");
    await expect.poll(openStreams).toBe(1);

    await first.close();
    service.handler = UP;
    await expectAll(others, "The service is up");
    await expect.poll(openStreams).toBe(1);
  },
);
