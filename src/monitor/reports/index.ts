import { didYouMean } from "../../base/names.js";
import { isWithin } from "../model/case.js";
import { groupReport, listReport, type ReportScope, statusReport } from "./data.js";
import { consoleReport, htmlReport, type TextOptions } from "./text.js";

export interface ReportOptions extends TextOptions {
  /** False leaves out the cases below the name, and keeps their status and summary. */
  recursive?: boolean;
}

const REPORTS = {
  status: statusReport,
  list: listReport,
  group: groupReport,
  console: consoleReport,
  html: htmlReport,
};

export type ReportFormat = keyof typeof REPORTS;
export type ReportOf<F extends ReportFormat> = ReturnType<(typeof REPORTS)[F]>;

export const REPORT_FORMATS = Object.keys(REPORTS) as ReportFormat[];

export function report<F extends ReportFormat>(
  format: F,
  all: Pick<ReportScope, "runs" | "nodes">,
  name: string,
  options: ReportOptions,
): ReportOf<F> {
  if (!REPORT_FORMATS.includes(format))
    throw new RangeError(`Unknown report format "${format}"${didYouMean(format, REPORT_FORMATS)}`);
  const owner = all.runs.find(({ fixes }) => fixes.some((fix) => fix.name === name));
  const runs = owner ? [owner] : all.runs.filter((run) => isWithin(run.case.name, name));
  const listed = options.recursive === false ? runs.filter((run) => run === owner || run.case.name === name) : runs;
  const view = { runs, listed, nodes: all.nodes, fix: owner?.fixes.find((fix) => fix.name === name) };
  return REPORTS[format](view, name, options) as ReportOf<F>;
}

/** A report as it is printed or sent: data becomes JSON. */
export function reportText(value: ReportOf<ReportFormat>): string {
  return typeof value === "string" ? value : JSON.stringify(value, null, 2);
}
