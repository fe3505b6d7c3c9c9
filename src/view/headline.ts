import { phaseOf } from "../list/notices.js";
import type { List, Notice } from "../list/types.js";
import type { Status } from "../status/verdict.js";
import type { Language } from "./languages/language.js";
import type { Row } from "./layout.js";

export type Tone = Status | "checking";

export interface Headline {
  tone: Tone;
  text: string;
  /** How many pages have each status. */
  tally?: string;
  /** The cause, or what to do. Shown in place of the tally. */
  advice?: string;
}

export interface Situation {
  list?: List;
  error?: string;
  rows: Row[];
  /** A witness that has not answered yet may still bring rows. */
  awaited?: boolean;
}

export function toneOf(row: Row): Tone {
  return row.shown?.status ?? "checking";
}

/** The notices that concern any of these rows. */
export function noticesFor({ list, rows }: Situation): Notice[] {
  if (!list?.notices.length) return [];
  const shown = new Set(rows.map(({ page }) => page));
  return list.notices.filter(({ pages }) => !pages?.length || pages.some((page) => shown.has(page)));
}

/** The one-line answer. It says that all is well only when every page was checked and is. */
export function headlineOf(situation: Situation, language: Language, connected: boolean): Headline {
  const { list, error, rows } = situation;
  const say = language.say.bind(language);
  const offline: Headline = { tone: "unknown", text: say("visitor-offline"), advice: say("offlineHint") };
  if (list ? !rows.length && situation.awaited : !error) return { tone: "checking", text: say("loading") };
  if (!list) return connected ? { tone: "unknown", text: say("loadFailed"), advice: error } : offline;
  if (!rows.length)
    return { tone: "unknown", text: say("empty"), advice: list.pages.length ? undefined : say("emptyHint") };
  if (!connected) return offline;

  const count: Record<Tone, number> = { offline: 0, degraded: 0, unknown: 0, maintenance: 0, online: 0, checking: 0 };
  for (const row of rows) count[toneOf(row)]++;
  const present = (Object.keys(count) as Tone[]).filter((tone) => count[tone] && tone !== "checking");
  const tally = present.map((tone) => `${language.status(tone)}\u00a0${language.number(count[tone])}`).join(" · ");
  const total = rows.length;

  if (rows.some(({ verdict, shown }) => verdict?.reason === "no-connection" && !shown?.note))
    return { ...offline, text: say("no-connection") };
  if (count.offline) {
    const silent =
      !list.controls.length && rows.every(({ verdict, shown }) => verdict?.evidence === "none" && !shown?.note);
    const text = count.offline === total ? say("allDown", total) : say("someDown", count.offline, total);
    return { tone: "offline", text, tally, advice: silent ? say("connectionHint") : undefined };
  }
  if (count.degraded) return { tone: "degraded", text: say("someDegraded", count.degraded), tally };
  if (count.checking) return { tone: "checking", text: say("checking", total), tally };
  const open = noticesFor(situation).filter(
    (notice) => notice.kind === "incident" && phaseOf(notice, Date.now()) === "active",
  );
  if (open.length) return { tone: "degraded", text: say("incidents", open.length), tally };
  if (count.unknown) return { tone: "unknown", text: say("someUnknown", count.unknown), tally };
  if (count.maintenance) return { tone: "maintenance", text: say("someMaintenance", count.maintenance), tally };
  return { tone: "online", text: say("allUp", total), tally };
}
