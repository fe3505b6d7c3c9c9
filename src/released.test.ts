// @vitest-environment happy-dom
/** What users have stored with a release. These values never change: a later version must go on reading them. */
import { join } from "node:path";
import Libsql from "libsql";
import { expect, test, vi } from "vitest";
import { folderWith } from "../test/support/cli.js";
import { normaliseList } from "./list/read.js";
import { Outbox } from "./monitor/delivery/outbox.js";
import { Database } from "./monitor/history/database.js";
import { History } from "./monitor/history/history.js";
import { advance } from "./monitor/history/state.js";
import { samplesOf } from "./page/model/history.js";
import { readSnapshot } from "./status/snapshot.js";

const NOW = 1_800_000_000_000;
vi.useFakeTimers({ toFake: ["Date"], now: NOW });

test("page ids", () => {
  const url = "https://a.test/";
  const pages = [
    { url },
    { url, image: `${url}i.png`, expect: { status: 200 } },
    { url, statusAPI: { format: "statuspage", component: "API" } },
  ];
  expect(normaliseList({ format: 1, groups: [{ pages }] }).pages.map(({ id }) => id)).toEqual([
    "91c7qw3s7a",
    "3tm0r91u97",
    "bjdjvvxipj",
  ]);
});

test("the browser's history, format 1", () => {
  localStorage.setItem("crowd-status:history", '{"format":1,"data":{"a":[[1799999940,0,84],[1800000000,2]]}}');
  expect(samplesOf("a")).toEqual([
    { at: NOW - 60_000, status: "online", ms: 84 },
    { at: NOW, status: "offline" },
  ]);
});

test("status.json, format 1", () => {
  const time = "2027-01-15T08:00:00Z";
  const verdict = {
    status: "offline",
    reason: "http",
    detail: "502",
    message: "HTTP 502",
    evidence: "status",
    checkedAt: time,
    ms: 9,
  };
  const snapshot = {
    ...{ format: 1, name: "Bern", createdAt: time, validUntil: time },
    pages: [
      {
        id: "a",
        name: "A",
        url: "https://a.test/",
        ...verdict,
        blocksBrowsers: true,
        certificateExpires: time,
        badge: "badges/a.svg",
        times: [9, null],
        uptime: 99.5,
        days: [null, 99.5],
        coverage: [0, 100],
      },
    ],
    outages: [{ page: "a", start: time, message: "HTTP 502" }],
    clusters: [
      {
        name: "C",
        hosts: ["h", "i"],
        modules: [{ name: "m", differs: true, cells: [{ version: "1", update: "2", state: "stopped" }, null] }],
      },
    ],
  };
  expect(readSnapshot(snapshot)).toEqual(snapshot);
});

test("history.db, version 1", async () => {
  const folder = folderWith();
  const since = NOW - 60_000;
  const state = {
    verdict: { status: "offline", reason: "http", evidence: "status", message: "HTTP 502", checkedAt: since },
    ...{ standsUntil: NOW + 1, since, recent: [null, [since, 2, null]], hard: ["online", 1], wasUp: false },
    ...{ failing: { since, count: 2, alerted: "offline" }, down: { since, count: 2, message: "HTTP 502" } },
  };
  const old = new Libsql(join(folder, "history.db"));
  old.exec(`
    CREATE TABLE cases (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, name TEXT NOT NULL, state TEXT NOT NULL);
    CREATE TABLE results (case_id INTEGER, at INTEGER, status TEXT NOT NULL, ms INTEGER, message TEXT, PRIMARY KEY (case_id, at)) WITHOUT ROWID;
    CREATE TABLE days (case_id INTEGER, day INTEGER, up INTEGER NOT NULL, down INTEGER NOT NULL, PRIMARY KEY (case_id, day)) WITHOUT ROWID;
    CREATE TABLE outages (case_id INTEGER, start INTEGER, end INTEGER, message TEXT NOT NULL, PRIMARY KEY (case_id, start)) WITHOUT ROWID;
    CREATE TABLE outbox (id INTEGER PRIMARY KEY AUTOINCREMENT, target TEXT NOT NULL, payload TEXT NOT NULL);
    CREATE INDEX outbox_by_target ON outbox (target, id);
    INSERT INTO cases VALUES (1, 'a', 'a', '${JSON.stringify(state)}');
    INSERT INTO days VALUES (1, 20833, 900, 100);
    INSERT INTO outages VALUES (1, ${since}, NULL, 'HTTP 502');
    INSERT INTO outbox VALUES (1, 'alerter ops', '{}');
    PRAGMA user_version = 1`);
  old.close();

  const database = await Database.open(folder, 0);
  const history = new History(database);
  expect([
    history.days(["a"], 0).get("a"),
    history.outages(["a"], 0, 9).length,
    new Outbox(database).pending.get("alerter ops"),
  ]).toEqual([[{ day: 20833, up: 900, down: 100 }], 1, 1]);
  const change = advance(
    history.state("a"),
    { status: "online", checkedAt: NOW },
    { rule: { after: 2, on: "offline" }, standsUntil: NOW },
  );
  expect(change).toMatchObject({ alert: { kind: "recovered", since }, outage: { start: since, end: NOW } });
  database.close();
});
