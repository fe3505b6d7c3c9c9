/** A page that loads `dashboard.js`, and styles and scripts its markup as release 1 documented it. */
import { expect, test } from "vitest";
import { useChromium } from "../support/page.js";
import { CORS, delayed, files, reply, routes, serve } from "../support/servers.js";

const HTML = '<!doctype html><div id="crowd-dashboard-status-list"></div><script src="dashboard.js"></script>';

const newPage = useChromium();

async function visit() {
  const up = reply(200, "ok", CORS);
  const own = { "/": reply(200, HTML), "/up": up, "/late": delayed(300, up), "/down": reply(503, "", CORS) };
  const { url } = await serve(routes(own, files("dist/site")));
  const page = await newPage();
  await page.goto(url);
  return page;
}

function row(id, classes, link) {
  return { tag: "LI", id: `dashboard-item-${id}`, class: classes, children: [{ tag: "A", ...link }] };
}

test("the markup", async () => {
  const page = await visit();
  const list = {
    notices: [
      { kind: "maintenance", title: "Work", start: "2020-01-01T00:00Z", end: "2999-01-01T00:00Z", pages: "Paused" },
    ],
    groups: [
      { name: "Places", withLocations: true, pages: [{ name: "Shop", url: "./up", location: "St. Gallen" }] },
      {
        name: "Others",
        pages: [
          { name: "Paused", url: "./up" },
          { name: "Slow", url: "./late", slow: 100 },
          { name: "Down", url: "./down" },
          { name: "Chat", url: "irc://chat.test" },
        ],
      },
    ],
  };
  const markup = await page.evaluate(async (servers) => {
    await new Promise((onready) => new window.Dashboard(servers, { onready }));
    const describe = (node) => ({
      ...Object.fromEntries([...node.attributes].map(({ name, value }) => [name, value])),
      tag: node.tagName,
      text: node.textContent,
      children: [...node.children].map(describe),
    });
    return describe(document.querySelector("div")).children;
  }, list);

  const place = { tag: "A", class: "dashboard-location", href: "http://maps.google.com/?q=St.%20Gallen" };
  const shop = {
    tag: "LI",
    id: "dashboard-item-Li91cA",
    class: "online",
    title: "HTTP 200",
    text: "Shop in St. Gallen",
  };
  expect(markup).toMatchObject([
    { tag: "H2", class: "dashboard-title", text: "Places" },
    {
      tag: "UL",
      class: "dashboard-list dashboard-with-locations",
      children: [{ ...shop, children: [{ tag: "A", text: "Shop", href: `${page.url()}up` }, place] }],
    },
    { tag: "H2", class: "dashboard-title", text: "Others" },
    {
      tag: "UL",
      class: "dashboard-list",
      children: [
        row("Li91cA-2", "maintenance", { text: "Paused" }),
        row("Li9sYXRl", "online degraded", { text: "Slow" }),
        row("Li9kb3du", "offline", { text: "Down" }),
        row("aXJjOi8vY2hhdC50ZXN0", "unknown", { text: "Chat", href: "irc://chat.test" }),
      ],
    },
  ]);
});

test("the events", async () => {
  const page = await visit();
  const events = await page.evaluate(async () => {
    const heard = [];
    const dashboard = new window.Dashboard();
    for (const name of ["itemready", "ready", "empty"]) {
      dashboard[`on${name}`] = ({ type, detail, cancelable }) => heard.push({ type, detail, cancelable });
    }
    await new Promise((resolve) => {
      dashboard.addEventListener("ready", resolve);
      dashboard.servers = [{ pages: [{ url: "./up" }] }];
    });
    dashboard.clear();
    return heard;
  });
  const times = { checkedAt: expect.any(Number), ms: expect.any(Number) };
  const verdict = {
    status: "online",
    reason: "http",
    detail: "200",
    evidence: "status",
    message: "HTTP 200",
    ...times,
  };
  expect(events).toMatchObject([
    { type: "itemready", cancelable: true, detail: { url: "./up", ready: true, online: true, verdict } },
    { type: "ready", cancelable: true, detail: { length: 1 } },
    { type: "empty", cancelable: false, detail: null },
  ]);
});
