/** A row's strip of bars: its main witness's 90 days or, without a witness, the visitor's own recent checks. */
import { DAY } from "../base/time.js";
import { dayOf, HISTORY_DAYS } from "../status/uptime.js";
import { isUp, type Status } from "../status/verdict.js";
import type { Viewer } from "./facts.js";
import type { Row } from "./layout.js";
import { mainWitness, type WitnessedPage } from "./witnessed.js";

/** What is kept of one of the visitor's verdicts. */
export interface Sample {
  at: number;
  status: Status;
  ms?: number;
}

export interface Bar {
  /** `none` where there is no data. */
  status: Status | "none";
  /** How much of its time was observed, from 0 to 1. */
  share: number;
}

export interface BarsView {
  /** Oldest first. */
  bars: Bar[];
  /** The strip in words, for screen readers. */
  label: string;
  caption?: { source: string; uptime: string };
}

interface WitnessedDay {
  start: number;
  uptime?: number;
  coverage?: number;
}

export const MAX_SAMPLES = 30;
const EMPTY_BAR: Bar = { status: "none", share: 1 };
/** A day with less uptime than this percentage shows as offline. */
const DEGRADED_FROM = 99;

/** The days end today, even if the witness stopped earlier. */
function daysOf({ page, snapshot }: WitnessedPage, now: number): WitnessedDay[] {
  const lastRecorded = dayOf(Date.parse(snapshot.createdAt));
  const today = Math.max(dayOf(now), lastRecorded);
  const figureOn = (day: number, series: (number | null)[]): number | undefined =>
    series[series.length - 1 - (lastRecorded - day)] ?? undefined;
  return Array.from({ length: HISTORY_DAYS }, (_, index) => {
    const day = today - HISTORY_DAYS + 1 + index;
    return { start: day * DAY, uptime: figureOn(day, page.days), coverage: figureOn(day, page.coverage) };
  });
}

function dayBar({ uptime, coverage = 100 }: WitnessedDay): Bar {
  if (uptime === undefined) return EMPTY_BAR;
  const share = coverage / 100;
  if (uptime === 100) return { status: "online", share };
  return { status: uptime >= DEGRADED_FROM ? "degraded" : "offline", share };
}

function dayBars(witnessed: WitnessedPage, { language, now }: Viewer): BarsView {
  const { page, snapshot, fresh, witness } = witnessed;
  const title = language.say("days", witness);
  const uptime = page.uptime == null ? "" : language.percent(page.uptime);
  const source = fresh ? title : `${witness}, ${language.ago(Date.parse(snapshot.createdAt), now)}`;
  return {
    bars: daysOf(witnessed, now).map(dayBar),
    label: `${title}: ${uptime || language.say("noData")}`,
    caption: { source, uptime },
  };
}

/** One slot a bar. The first ones are empty until there are enough samples. */
function slotsOf(samples: Sample[]): (Sample | undefined)[] {
  const empty = new Array<undefined>(MAX_SAMPLES - samples.length).fill(undefined);
  return [...empty, ...samples];
}

function sampleBars(samples: Sample[], { language }: Viewer): BarsView {
  const up = samples.filter(({ status }) => isUp(status) === true).length;
  const down = samples.filter(({ status }) => isUp(status) === false).length;
  return {
    bars: slotsOf(samples).map((sample) => (sample ? { status: sample.status, share: 1 } : EMPTY_BAR)),
    label: `${language.say("yourChecks")}: ${language.say("groupUp", up, up + down)}`,
  };
}

export function barsView(row: Row, samples: Sample[], viewer: Viewer): BarsView {
  const witnessed = mainWitness(row.witnessed);
  return witnessed ? dayBars(witnessed, viewer) : sampleBars(samples, viewer);
}

/** One bar in words. It is apart from `barsView`, since formatting a date for every bar of every row is slow. */
export function barText(row: Row, samples: Sample[], index: number, { language, now }: Viewer): string {
  const witnessed = mainWitness(row.witnessed);
  if (witnessed) {
    const title = language.say("days", witnessed.witness);
    const day = daysOf(witnessed, now)[index];
    if (!day) return title;
    const figure = day.uptime === undefined ? language.say("noData") : language.percent(day.uptime);
    return `${title}\n${language.day(day.start)}: ${figure}`;
  }
  const title = language.say("yourChecks");
  const sample = slotsOf(samples)[index];
  return sample ? `${title}\n${language.time(sample.at, now)}: ${language.status(sample.status)}` : title;
}
