/** Cases, as Appmonitor's API shows its applications. */
import { createHash } from "node:crypto";
import { STATUS_CODES } from "node:http";
import { SECOND } from "../../../base/time.js";
import { parseURL } from "../../../base/urls.js";
import { STATUSES } from "../../../status/verdict.js";
import type { AppmonitorResult } from "../../checks/web/appmonitor.js";
import type { CaseState } from "../../history/advance.js";
import type { Case } from "../../model/case.js";
import { periodOf } from "../../model/case.js";
import type { CaseRun } from "../../model/run.js";
import { APPMONITOR_CODE } from "../../model/statuses.js";
import type { MonitorState } from "../../publish/monitor-state.js";
import { currentVerdict } from "../../publish/snapshot.js";

export interface AppmonitorCase {
  id: string;
  code: number;
  website: string;
  tags: string[];
  case: Case;
  state?: CaseState;
  result: Partial<AppmonitorResult>;
  /** The name of the host that it runs on. */
  host: string;
}

const seconds = (ms: number): number => Math.floor(ms / SECOND);

/** Worst first, then by name and id. */
export function appsOf(
  { tree, history, config }: MonitorState,
  latest: ReadonlyMap<string, CaseRun>,
): AppmonitorCase[] {
  const uses = new Map<string | undefined, number>();
  for (const { test } of tree.cases) uses.set(test.url, (uses.get(test.url) ?? 0) + 1);
  const apps = tree.cases.map((item): AppmonitorCase => {
    const { url } = item.test;
    const state = history.state(item.key);
    const result: AppmonitorCase["result"] = /^(\.\/)?web\//.test(item.testName)
      ? (latest.get(item.key)?.result ?? {})
      : {};
    const { website, host, tags } = result.meta ?? {};
    return {
      id: createHash("md5")
        .update(url && uses.get(url) === 1 ? (item.page?.url ?? url) : item.name)
        .digest("hex"),
      code: APPMONITOR_CODE[currentVerdict(state, Date.now()).status],
      website: String(website ?? item.title),
      host: String(host ?? item.ssh?.host ?? (url && parseURL(item.secrets.hide(url))?.hostname) ?? config.name),
      tags: [...new Set([...item.tags, ...((tags as string[] | undefined) ?? [])])],
      ...{ case: item, state, result },
    };
  });
  const order = (a: string, b: string): number => (a < b ? -1 : Number(a > b));
  return apps.sort(
    (a, b) => b.code - a.code || order(a.website.toUpperCase(), b.website.toUpperCase()) || order(a.id, b.id),
  );
}

export function urlOf({ case: item }: AppmonitorCase): string {
  return item.secrets.hide(item.test.url ?? "");
}

function briefMeta({ host, website, code, result, case: item }: AppmonitorCase): Record<string, unknown> {
  return { host, website, result: code, ttl: result.meta?.ttl ?? seconds(periodOf(item, Date.now()) ?? item.cache) };
}

function metaOf(app: AppmonitorCase): Record<string, unknown> {
  return {
    time: `${app.state?.verdict.ms ?? 0}ms`,
    version: "crowd-status",
    ...app.result.meta,
    ...briefMeta(app),
    tags: app.tags,
  };
}

/** A client's own checks. Any other case is its one check. */
export function checksOf({ result, case: item, state, code }: AppmonitorCase): Record<string, unknown>[] {
  const { message, ms = 0 } = currentVerdict(state, Date.now());
  const own = {
    name: item.name,
    description: item.description ?? item.title,
    group: false,
    parent: false,
    result: code,
    value: message,
    type: false,
    time: `${ms}ms`,
  };
  return result.checks?.length ? result.checks : [own];
}

export function countByCode(codes: unknown[]): Record<string, number> {
  return Object.fromEntries([0, 1, 2, 3].map((code) => [code, codes.filter((item) => Number(item) === code).length]));
}

function stateOf({ state, code }: AppmonitorCase): Record<string, unknown> {
  const recent = state?.recent.filter((sample) => sample !== null) ?? [];
  const [hard = "unknown", hardSince = 0] = state?.hard ?? [];
  return {
    "result-soft": code,
    "result-hard": state && Date.now() <= state.standsUntil ? APPMONITOR_CODE[hard] : code,
    "result-hard-since": seconds(hardSince),
    lastresponses: recent
      .slice(-5)
      .reverse()
      .map(([at, status, ms]) => ({
        timestamp: seconds(at),
        data: { status: APPMONITOR_CODE[STATUSES[status] ?? "unknown"], value: ms ?? 0 },
      })),
  };
}

function publicOf(app: AppmonitorCase): Record<string, unknown> {
  return { meta: briefMeta(app), since: seconds(app.state?.since ?? 0), state: stateOf(app) };
}

function allOf(app: AppmonitorCase): Record<string, unknown> {
  const { state, result } = app;
  const checks = checksOf(app);
  const failure =
    state?.verdict.status === "offline" && result.code === undefined && app.case.test.url ? state.verdict.message : "";
  // Of the response's headers only the status line is given out, since the rest may hold secrets.
  const statusLine = result.code ? `HTTP/1.1 ${result.code} ${STATUS_CODES[result.code] ?? ""}` : "";
  const counters = checks
    .filter((check) => "count" in check)
    .map(({ name, description, count, visual = false }) => [name, { title: description, value: count, visual }]);
  return {
    ...publicOf(app),
    meta: metaOf(app),
    checks,
    counters: Object.fromEntries(counters),
    result: {
      ts: String(seconds(state?.verdict.checkedAt ?? 0)),
      ...briefMeta(app),
      summary: { total: checks.length, ...countByCode(checks.map((check) => check.result)) },
      resultcounter: countByCode(
        state?.recent.flatMap((sample) => (sample ? APPMONITOR_CODE[STATUSES[sample[1]] ?? "unknown"] : [])) ?? [],
      ),
      url: urlOf(app),
      header: statusLine,
      headerarray: result.code ? { _status: statusLine, _statuscode: String(result.code) } : {},
      httpstatus: result.code ?? 0,
      error: Boolean(failure) || (result.code ?? 0) >= 400,
      curlerrorcode: failure ? (CURL_CODES[state?.verdict.reason ?? ""] ?? 7) : 0,
      curlerrormsg: failure,
    },
  };
}

const CURL_CODES: Record<string, number> = { dns: 6, refused: 7, timeout: 28, redirects: 47, reset: 56, tls: 60 };

export const DATASETS = new Map<string, (app: AppmonitorCase) => unknown>([
  ["all", allOf],
  ["checks", checksOf],
  ["meta", metaOf],
  ["public", publicOf],
]);
