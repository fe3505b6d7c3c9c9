/** The owner's notices, and the outages that witnesses have recorded. */
import { phaseOf } from "../list/notices.js";
import type { List, Notice } from "../list/types.js";
import type { Snapshot, SnapshotOutage } from "../status/snapshot.js";
import type { Tone, Viewer } from "./facts.js";
import { keyOf, type Language } from "./languages/language.js";
import type { Row } from "./layout.js";
import { mainWitness } from "./witnessed.js";

export interface NoticeView {
  tone: Tone;
  phase: ReturnType<typeof phaseOf>;
  title: string;
  kind: string;
  /** When it applies, and to which pages. */
  extent: string;
  body?: string;
  updates: { time?: string; body: string }[];
}

export interface PastNoticesView {
  title: string;
  recent: NoticeView[];
  /** Folded away under its label. */
  earlier?: { label: string; notices: NoticeView[] };
}

const TONES: Record<Notice["kind"], Tone> = { incident: "degraded", maintenance: "maintenance", info: "unknown" };
const GRAVEST_FIRST: Notice["kind"][] = ["incident", "maintenance", "info"];
const PAST_SHOWN = 5;
const PAST_KEPT = 50;

/** The notices that concern any of these rows. */
export function noticesAbout(list: List | undefined, rows: Row[]): Notice[] {
  if (!list?.notices.length) return [];
  const shown = new Set<object>(rows.map(({ page }) => page));
  return list.notices.filter(({ pages }) => !pages?.length || pages.some((page) => shown.has(page)));
}

function outageNotice(outage: SnapshotOutage, name: string, witness: string, language: Language): Notice | undefined {
  if (!outage.end) return undefined;
  const start = Date.parse(outage.start);
  // A notice takes its direction from its first letter, and a monitor's message is English.
  const mark = language.direction === "rtl" ? "\u200f" : "";
  const cause = mark + language.say("seenFrom", outage.message, witness);
  return {
    kind: "incident",
    title: language.say("wasDown", name),
    body: outage.cutShort ? `${cause}\n${language.say("cutShort")}` : cause,
    start,
    end: Math.max(Date.parse(outage.end), start),
    updates: [],
  };
}

/** Outages that are over, in the form of notices. A row's come from its main witness alone, so that none shows twice. */
export function pastOutages(rows: Row[], language: Language): Notice[] {
  const shownById = new Map<string, { name: string; snapshot: Snapshot }>();
  for (const { page, witnessed } of rows) {
    const main = mainWitness(witnessed);
    if (main) shownById.set(main.page.id, { name: page.name, snapshot: main.snapshot });
  }
  const snapshots = new Set([...shownById.values()].map(({ snapshot }) => snapshot));
  return [...snapshots].flatMap((snapshot) =>
    snapshot.outages.flatMap((outage) => {
      const shown = shownById.get(outage.page);
      if (shown?.snapshot !== snapshot) return [];
      return outageNotice(outage, shown.name, snapshot.name, language) ?? [];
    }),
  );
}

function periodOf({ start, end }: Notice, { language, now }: Viewer): string | undefined {
  if (start !== undefined && end !== undefined) return language.period(start, end, now);
  if (start !== undefined) return language.say(now < start ? "from" : "since", language.time(start, now));
  if (end !== undefined) return language.say("until", language.time(end, now));
  return undefined;
}

function noticeView(notice: Notice, viewer: Viewer): NoticeView {
  const { language, now } = viewer;
  const phase = phaseOf(notice, now);
  const kind = language.say(keyOf("kind", notice.kind));
  const names = [...new Set(notice.pages?.map(({ name }) => name))].join(", ");
  const affects = names && language.say("affects", names);
  return {
    tone: TONES[notice.kind],
    phase,
    title: notice.title,
    kind: phase === "upcoming" ? `${kind} · ${language.say("upcoming")}` : kind,
    extent: [periodOf(notice, viewer), affects].filter(Boolean).join(" · "),
    body: notice.body,
    updates: notice.updates.map(({ at, body }) => ({
      time: at === undefined ? undefined : language.time(at, now),
      body,
    })),
  };
}

function inPhase(notices: Notice[], phase: NoticeView["phase"], now: number): Notice[] {
  return notices.filter((notice) => phaseOf(notice, now) === phase);
}

/** Active notices, gravest first, and then the coming ones, soonest first. */
export function currentNoticeViews(notices: Notice[], viewer: Viewer): NoticeView[] {
  const rank = ({ kind }: Notice): number => GRAVEST_FIRST.indexOf(kind);
  const active = inPhase(notices, "active", viewer.now).sort((a, b) => rank(a) - rank(b));
  const upcoming = inPhase(notices, "upcoming", viewer.now).sort((a, b) => (a.start ?? 0) - (b.start ?? 0));
  return [...active, ...upcoming].map((notice) => noticeView(notice, viewer));
}

export function pastNoticesView(notices: Notice[], viewer: Viewer): PastNoticesView | undefined {
  const { language, now } = viewer;
  const newestFirst = inPhase(notices, "ended", now).sort((a, b) => (b.end ?? 0) - (a.end ?? 0));
  if (!newestFirst.length) return undefined;
  const views = newestFirst.slice(0, PAST_KEPT).map((notice) => noticeView(notice, viewer));
  const earlier = views.slice(PAST_SHOWN);
  return {
    title: language.say("past"),
    recent: views.slice(0, PAST_SHOWN),
    earlier: earlier.length ? { label: language.say("more", earlier.length), notices: earlier } : undefined,
  };
}
