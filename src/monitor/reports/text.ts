/** The reports for people: `console` and `html`. Both show the same entries. */
import { inspect } from "node:util";
import { escapeHTML, oneLine } from "../../base/text.js";
import type { Colour } from "../../system/terminal.js";
import { paint, wantsColour } from "../../system/terminal.js";
import type { FixStatus } from "../model/fix.js";
import type { CaseRun, FixRun } from "../model/run.js";
import { type ReportScope, statusOf, summaryOf } from "./data.js";

export interface TextOptions {
  /** Show each result, whatever the verbosity. */
  result?: boolean;
  /** For `console`. Default: when stdout is a terminal and `NO_COLOR` is not set. */
  colour?: boolean;
}

interface Entry {
  status: FixStatus;
  title: string;
  name: string;
  /** Shown on the same line. */
  remark?: string;
  lines: string[];
}

const MARKS: Record<FixStatus, [sign: string, colour: Colour]> = {
  OK: ["✔", "green"],
  WARN: ["⚡", "yellow"],
  ERROR: ["✘", "red"],
  NODATA: ["?", "gray"],
  MANUAL: ["🛠", "yellow"],
  IRRELEVANT: ["–", "gray"],
};

function linesOf(...texts: (string | false | undefined)[]): string[] {
  return texts.flatMap((text) => (text ? text.split("\n").map(oneLine) : []));
}

function caseEntry(run: CaseRun, options: TextOptions): Entry {
  const { case: item, verdict, log } = run;
  const fine = verdict.status === "online";
  const result =
    options.result &&
    run.result !== undefined &&
    !/^RESULT /m.test(log) &&
    `RESULT   ${inspect(run.result, { depth: 5 })}`;
  const lines = linesOf(!fine && verdict.message, (!fine || Boolean(log)) && item.description, log, result);
  return {
    status: statusOf(run),
    title: item.title,
    name: item.name,
    remark: fine ? verdict.message : undefined,
    lines,
  };
}

function fixEntry({ status, title, name, message, log, repairable }: FixRun): Entry {
  return {
    status,
    title,
    name,
    lines: linesOf(message, repairable && "This can be repaired, if both the case and the run say autofix.", log),
  };
}

function entriesOf({ listed, fix }: ReportScope, options: TextOptions): Entry[] {
  if (fix) return [fixEntry(fix)];
  return listed.flatMap((run) => [
    caseEntry(run, options),
    ...run.fixes.filter(({ status }) => status !== "IRRELEVANT").map(fixEntry),
  ]);
}

function summaryLine({ runs }: ReportScope): string {
  const { total, ...counts } = summaryOf(runs);
  const parts = (["OK", "WARN", "ERROR", "NODATA"] as const).flatMap((status) =>
    counts[status] ? `${counts[status]} ${status}` : [],
  );
  return `${total} ${total === 1 ? "case" : "cases"}${parts.length ? `: ${parts.join(", ")}` : ""}`;
}

export function consoleReport(view: ReportScope, name: string, options: TextOptions): string {
  const colour = options.colour ?? wantsColour();
  const entries = entriesOf(view, options).map(({ status, title, name, remark, lines }) => {
    const [sign, tint] = MARKS[status];
    const tail = paint("gray", oneLine(`(${name})${remark ? ` ${remark}` : ""}`), colour);
    return [
      `${paint(tint, `${sign}  ${status}`, colour)} ${oneLine(title)} ${tail}`,
      ...lines.map((line) => `    ${line}`),
    ].join("\n");
  });
  const single = view.fix || (view.runs.length === 1 && view.runs[0]?.case.name === name);
  return [entries.join("\n"), single ? "" : summaryLine(view)].filter(Boolean).join("\n\n");
}

const STYLE = `html{color-scheme:light dark;font:15px/1.5 system-ui,sans-serif}body{max-width:60rem;margin:2rem auto;padding:0 1rem}
ul{padding:0;list-style:none}li{padding:.6rem 0;border-top:1px solid #8884;overflow-wrap:anywhere}small{opacity:.75}
b{display:inline-block;min-width:6.5em}pre{margin:.3rem 0 0;white-space:pre-wrap;font-size:13px}
.green{color:light-dark(#13753b,#5fd68f)}.yellow{color:light-dark(#935300,#f4bd57)}.red{color:light-dark(#bb2025,#ff918c)}`;

export function htmlReport(view: ReportScope, _name: string, options: TextOptions): string {
  const items = entriesOf(view, options).map(({ status, title, name, remark = "", lines }) => {
    const details = lines.length ? `<pre>${escapeHTML(lines.join("\n"))}</pre>` : "";
    return `<li><b class="${MARKS[status][1]}">${status}</b> ${escapeHTML(title)} <small>(${escapeHTML(name)}) ${escapeHTML(remark)}</small>${details}</li>`;
  });
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${summaryLine(view)}</title><style>${STYLE}</style>
<main><h1>${summaryLine(view)}</h1><ul>
${items.join("\n")}
</ul></main></html>`;
}
