/** What alerters and stores are told of a run. */
import { randomUUID } from "node:crypto";
import { isoTime, SECOND } from "../../base/time.js";
import { withoutLogin } from "../../base/urls.js";
import { isUp } from "../../status/verdict.js";
import type { DueAlert } from "../history/advance.js";
import type { CaseState } from "../history/case-state.js";
import type { Alert } from "../model/alert.js";
import type { CaseRun } from "../model/run.js";
import type { RunSummary } from "../model/run-summary.js";
import type { StoreEntry } from "../model/store.js";

function summaryOf({ case: item, verdict }: CaseRun, monitor: string): RunSummary {
  return {
    monitor,
    case: item.name,
    title: item.title,
    url: item.test.url && item.secrets.hide(item.test.url),
    ...item.service,
    reason: verdict.reason,
    message: verdict.message,
    time: isoTime(verdict.checkedAt),
  };
}

export function alertOf(run: CaseRun, { kind, from, since }: DueAlert, monitor: string): Alert {
  const lasted = Math.max(0, run.verdict.checkedAt - since);
  return {
    id: randomUUID(),
    kind,
    ...summaryOf(run, monitor),
    from,
    to: run.verdict.status,
    since: isoTime(since),
    seconds: kind === "recovered" ? Math.round(lasted / SECOND) : undefined,
  };
}

/** `old` is the case's state before this run. */
export function storeEntryOf(run: CaseRun, old: CaseState | undefined, monitor: string): StoreEntry {
  const { status, ms } = run.verdict;
  const { page, service, test, title } = run.case;
  const summary = summaryOf(run, monitor);
  // A page's URL is public, and a service's names the series that it already has. Both keep their query.
  const keepsQuery = page !== undefined || service !== undefined;
  const wasUp = old?.wasUp ?? true;
  return {
    ...summary,
    ...(service ?? { app: title, env: monitor }),
    url: keepsQuery && test.url ? withoutLogin(test.url) : summary.url,
    status,
    ms,
    previous: old?.verdict.status,
    flipped: isUp(status) === !wasUp,
  };
}
