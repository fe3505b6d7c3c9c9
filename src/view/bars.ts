import { html, type TemplateResult } from "lit";
import { DAY } from "../base/time.js";
import type { WitnessedPage } from "../page/live/witnesses.js";
import { type Bar, bars } from "../page/parts/bars.js";
import { dayOf, HISTORY_DAYS } from "../status/uptime.js";
import type { Language } from "./languages/language.js";

/** A witness's 90 days, ending today even if the witness stopped earlier. */
export function dayBars({ page, snapshot, fresh, witness }: WitnessedPage, language: Language): TemplateResult {
  const created = Date.parse(snapshot.createdAt);
  const today = Math.max(dayOf(Date.now()), dayOf(created));
  const figure = (series: (number | null)[], index: number): number | undefined =>
    series[series.length - HISTORY_DAYS + index + today - dayOf(created)] ?? undefined;
  const days = Array.from({ length: HISTORY_DAYS }, (_, index): Bar | undefined => {
    const percent = figure(page.days, index);
    if (percent === undefined) return undefined;
    return {
      status: percent === 100 ? "online" : percent >= 99 ? "degraded" : "offline",
      share: (figure(page.coverage, index) ?? 100) / 100,
    };
  });
  const source = language.say("days", witness);
  const uptime = page.uptime == null ? "" : language.percent(page.uptime);
  const describe = (index: number): string => {
    const percent = figure(page.days, index);
    return `${source}\n${language.day((today - HISTORY_DAYS + 1 + index) * DAY)}: ${percent === undefined ? language.say("noData") : language.percent(percent)}`;
  };
  const caption = html`<span class="caption"><span>${fresh ? source : `${witness}, ${language.ago(created)}`}</span><b>${uptime}</b></span>`;
  return bars(days, `${source}: ${uptime || language.say("noData")}`, describe, caption);
}
