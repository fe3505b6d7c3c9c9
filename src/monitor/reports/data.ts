/** The reports that are data: `status`, `list` and `group`, in Checkup's shapes. */
import { SECOND } from "../../base/time.js";
import { lineage, type TreeEntry } from "../model/case.js";
import type { CaseRun, FixRun } from "../model/run.js";
import { REPORT_STATUS, type ReportStatus, worst } from "../model/statuses.js";

/** The part of a run that a report is about. */
export interface ReportScope {
  /** Everything at or below the name that was asked for. The status and the summary come from these. */
  runs: CaseRun[];
  /** The ones to list: without `recursive`, only the named case itself. */
  listed: CaseRun[];
  /** Set when the name is a fix's. */
  fix?: FixRun;
  nodes: Map<string, TreeEntry>;
}

export type Summary = { total: number } & Partial<Record<ReportStatus, number>>;

export interface StatusReport {
  status: ReportStatus | FixRun["status"];
  error: string;
}

interface NodeRecord {
  name: string;
  title: string;
  description?: string;
  parent: string[];
  tags: string[];
  data: unknown;
  /** Seconds. */
  cache: number;
  fix: unknown;
  autofix: boolean;
}

export interface CaseRecord extends NodeRecord {
  test: string;
  status: ReportStatus;
  /** Why it is not OK. */
  error?: string;
  result: unknown;
  start: string;
  log: string;
  fixes: Omit<FixRun, "repairable">[];
}

export type ListReport = Record<string, CaseRecord> & { _status: ReportStatus; _summary: Summary };

export interface GroupReport extends Partial<NodeRecord> {
  tests: Record<string, CaseRecord>;
  sub: Record<string, GroupReport>;
  status: ReportStatus;
  summary: Summary;
}

export function statusOf({ verdict }: CaseRun): ReportStatus {
  return REPORT_STATUS[verdict.status];
}

export function summaryOf(runs: CaseRun[]): Summary {
  const summary: Summary = { total: runs.length };
  for (const status of runs.map(statusOf)) summary[status] = (summary[status] ?? 0) + 1;
  return summary;
}

function nodeRecord({ name, title, description, tags, data, cache, fix, autofix, secrets }: TreeEntry): NodeRecord {
  return {
    name,
    title,
    ...(description && { description }),
    parent: lineage(name),
    tags,
    data: secrets.hideIn(data),
    cache: cache / SECOND,
    fix: secrets.hideIn(fix),
    autofix,
  };
}

function caseRecord(run: CaseRun): CaseRecord {
  const status = statusOf(run);
  return {
    ...nodeRecord(run.case),
    test: run.case.testName,
    status,
    ...(status !== "OK" && { error: run.verdict.message }),
    result: run.result ?? null,
    start: new Date(run.start).toISOString(),
    log: run.log,
    fixes: run.fixes.map(({ repairable: _, ...fix }) => fix),
  };
}

export function statusReport({ runs, fix }: ReportScope): StatusReport {
  if (fix) return { status: fix.status, error: fix.status === "OK" ? "" : fix.message };
  const failed = runs.filter((run) => statusOf(run) !== "OK");
  const lines = failed.map(({ case: { name }, verdict: { message } }) =>
    runs.length > 1 ? `${name}: ${message}` : message,
  );
  return { status: worst(runs.map(statusOf)), error: lines.join("\n") };
}

export function listReport({ runs, listed }: ReportScope): ListReport {
  const records = Object.fromEntries(listed.map((run) => [run.case.name, caseRecord(run)]));
  return Object.assign(records, { _status: worst(runs.map(statusOf)), _summary: summaryOf(runs) });
}

export function groupReport({ runs, listed, nodes }: ReportScope): GroupReport {
  const shown = new Set(listed);
  const build = (below: CaseRun[], depth: number): GroupReport => {
    const tests: [string, CaseRecord][] = [];
    const children = new Map<string, CaseRun[]>();
    for (const run of below.filter((run) => shown.has(run))) {
      const parent = lineage(run.case.name).slice(1, -1)[depth];
      if (parent === undefined) tests.push([run.case.name, caseRecord(run)]);
      else children.get(parent)?.push(run) ?? children.set(parent, [run]);
    }
    const sub = [...children].map(([name, runs]) => {
      const node = nodes.get(name);
      return [name, { ...(node ? nodeRecord(node) : { name }), ...build(runs, depth + 1) }];
    });
    return {
      tests: Object.fromEntries(tests),
      sub: Object.fromEntries(sub),
      status: worst(below.map(statusOf)),
      summary: summaryOf(below),
    };
  };
  return build(runs, 0);
}
