import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { contentsOf, folderWith } from "../../../test/support/cli.js";
import { withPast } from "../../../test/support/past.js";
import { readSnapshot } from "../../status/snapshot.js";
import { Publisher } from "./publisher.js";

test("status.json for 100 pages with 90 days is at most 40 kB gzipped, and the page can read all of it", async () => {
  const pages = Array.from({ length: 100 }, (_, index) => ({
    name: `Service ${index}`,
    url: `https://service-${index}.test/health`,
  }));
  const folder = folderWith({ "servers.json": [{ name: "All", pages }] });
  await withPast(folder, join(folder, "data"), 0.3, (state) =>
    new Publisher(join(folder, "status.json")).publish(state),
  );
  const bytes = readFileSync(join(folder, "status.json"));
  const snapshot = readSnapshot(JSON.parse(bytes));
  expect([
    snapshot.pages.length,
    snapshot.outages.length,
    snapshot.pages[0].days.filter((day) => day !== null).length,
  ]).toEqual([100, 100, 90]);
  expect(gzipSync(bytes).length).toBeLessThanOrEqual(40_000);
});

test("odd and equal names get distinct badges with their text escaped, and a page that leaves takes its badge along", async () => {
  const names = ["博客", "商店", "#1 Büro+ 🚨", "../<b>\u0000", "商店"];
  const groups = [names.slice(0, 4), names.slice(4)].map((names, group) => ({
    name: "G",
    pages: names.map((name, index) => ({ name, url: `https://a.test/${group}/${index}` })),
  }));
  const out = folderWith({ "badges/mine.svg": "<svg/>", ".crowd-status-0123456789ab.tmp": "" });
  const publish = (list) =>
    withPast(folderWith({ "servers.json": list }), folderWith(), 0, (state) =>
      new Publisher(join(out, "status.json")).publish(state),
    );
  await publish({ notices: [{ title: "<b>&" }], groups });
  const files = contentsOf(out);
  const { pages } = JSON.parse(files["status.json"]);
  expect([
    new Set(pages.map(({ id }) => id)).size,
    new Set(pages.map(({ badge }) => badge)).size,
    Object.keys(files).length,
  ]).toEqual([5, 5, 8]);
  expect([files[pages[3].badge], files["feed.xml"]]).toEqual([
    expect.stringContaining("../&#60;b&#62; : online"),
    expect.stringContaining("<title>&#60;b&#62;&#38;</title>"),
  ]);
  await publish([groups[0]]);
  expect([existsSync(join(out, pages[4].badge)), existsSync(join(out, "badges/mine.svg"))]).toEqual([false, true]);
});
