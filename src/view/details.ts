/** What an open row shows. */
import { linkable } from "../base/urls.js";
import type { Sample } from "./bars.js";
import { explanationOf, witnessAge, witnessReason } from "./explanation.js";
import type { Viewer } from "./facts.js";
import { keyOf } from "./languages/language.js";
import type { RowWithStatus } from "./layout.js";
import { mainWitness, type WitnessedPage } from "./witnessed.js";

export interface DetailEntry {
  label: string;
  text: string;
  when?: string;
}

export interface ChartView {
  title: string;
  range: string;
  /** Response times, oldest first. Null for a check with no answer. */
  times: (number | null)[];
}

export interface DetailsView {
  /** Only a name that the row may have cut short. */
  fullName?: string;
  description?: string;
  entries: DetailEntry[];
  address?: { label: string; text: string; href?: string };
  charts: ChartView[];
}

/** A name longer than this may be cut short in its row. */
const LONG_NAME = 20;

function visitorEntries(row: RowWithStatus, viewer: Viewer): DetailEntry[] {
  const { language, now } = viewer;
  const { verdict, merged, witnessed } = row;
  if (!verdict) return [];
  const reason = language.reason(verdict);
  const when = language.time(verdict.checkedAt, now);
  if (!witnessed.length) return [{ label: language.say("result"), text: reason, when }];

  const own = { label: language.say("you"), text: `${language.status(verdict.status)}: ${reason}`, when };
  const together = merged?.note && explanationOf(row, viewer);
  return together ? [{ label: language.say("result"), text: together }, own] : [own];
}

function witnessEntry(witnessed: WitnessedPage, viewer: Viewer): DetailEntry {
  const { language } = viewer;
  const age = witnessAge(witnessed, viewer);
  return {
    label: witnessed.witness,
    text: `${language.status(witnessed.page.status)}: ${witnessReason(witnessed, viewer)}`,
    when: witnessed.fresh ? age : `${age}, ${language.say("outdated")}`,
  };
}

function entriesOf(row: RowWithStatus, viewer: Viewer): DetailEntry[] {
  const { language, now } = viewer;
  const { verdict, merged, witnessed } = row;
  const entries = [...visitorEntries(row, viewer), ...witnessed.map((seen) => witnessEntry(seen, viewer))];
  if (verdict && merged?.note !== "theirs") {
    entries.push({ label: language.say("evidence"), text: language.say(keyOf("evidence", verdict.evidence)) });
  }
  const expires = mainWitness(witnessed)?.page.certificateExpires;
  if (expires) {
    const text = language.say("until", language.time(Date.parse(expires), now));
    entries.push({ label: language.say("certificate"), text });
  }
  return entries;
}

function chartView(times: (number | null)[], source: string, { language }: Viewer): ChartView | undefined {
  const known = times.filter((ms) => ms !== null);
  if (!known.length) return undefined;
  const least = Math.min(...known);
  const most = Math.max(...known);
  const range = least === most ? language.ms(most) : language.say("chart", language.ms(least), language.ms(most));
  return { title: `${language.say("responseTime")} · ${source}`, range, times };
}

function chartsOf(row: RowWithStatus, samples: Sample[], viewer: Viewer): ChartView[] {
  const main = mainWitness(row.witnessed);
  const witnessChart = main && chartView(main.page.times, main.witness, viewer);
  const ownTimes = samples.map(({ ms }) => ms ?? null);
  // Beside a witness's chart, a chart of one dot adds nothing.
  const showsOwn = !main || samples.length > 1;
  const ownChart = showsOwn ? chartView(ownTimes, viewer.language.say("yourChecks"), viewer) : undefined;
  return [witnessChart, ownChart].filter((chart) => chart !== undefined);
}

export function detailsView(row: RowWithStatus, samples: Sample[], viewer: Viewer): DetailsView {
  const { page } = row;
  const href = linkable(page.href);
  return {
    fullName: page.name.length > LONG_NAME ? page.name : undefined,
    description: page.description,
    entries: entriesOf(row, viewer),
    address: page.url ? { label: viewer.language.say("address"), text: href ?? page.url, href } : undefined,
    charts: chartsOf(row, samples, viewer),
  };
}
