/** The Atom feed of notices and outages. */
import { shortHash } from "../../base/hash.js";
import { escapeXML } from "../../base/text.js";
import { isoTime, showSpan } from "../../base/time.js";
import type { Notice, Page } from "../../list/types.js";
import type { Snapshot } from "../../status/snapshot.js";
import type { Config } from "../config/config.js";

interface FeedEntry {
  /** Stays the same as the entry is updated. */
  key: string;
  title: string;
  text: string;
  updated: number;
}

/** Starts every id, and marks a feed as ours. */
export const FEED_ID = "urn:crowd-status:";

const MAX_ENTRIES = 100;

/** `edited` is when the list last changed, which dates a notice that has no past time of its own. */
function noticeEntry({ kind, title, body, start, end, updates }: Notice, edited: number, now: number): FeedEntry {
  const times = [start, end, ...updates.map(({ at }) => at)].filter((time) => time !== undefined);
  const past = times.filter((time) => time <= now);
  const lines = [body];
  if (start) lines.push(`From ${isoTime(start)}`);
  if (end) lines.push(`Until ${isoTime(end)}`);
  for (const update of updates) lines.push(update.at ? `${isoTime(update.at)}: ${update.body}` : update.body);
  return {
    key: `${kind} ${start ?? ""} ${title}`,
    title,
    text: lines.filter(Boolean).join("\n"),
    updated: past.length ? Math.max(...past) : edited,
  };
}

/** An outage keeps the key that the earlier feed gave it, even if sorting the list has since changed its page's id. */
function outageKey(pageIds: string[], start: string, earlierFeed: string): string {
  const isInFeed = (id: string): boolean => earlierFeed.includes(`:${shortHash(`${id} ${start}`)}</id>`);
  return `${pageIds.find(isInFeed) ?? pageIds[0]} ${start}`;
}

function outageEntries({ name: witness, pages, outages }: Snapshot, listed: Page[], earlierFeed: string): FeedEntry[] {
  const otherIds = new Map(listed.map((page) => [page.id, page.otherIds]));
  const names = new Map(pages.map((page) => [page.id, page.name]));
  return outages.map(({ page, start, end, cutShort, message }) => {
    const formerIds = otherIds.get(page)?.filter((id) => !names.has(id)) ?? [];
    const length = showSpan(Date.parse(end ?? start) - Date.parse(start));
    const past = cutShort ? `was down for at least ${length}` : `was down for ${length}`;
    const lines = [message, `Since ${start}, seen from ${witness}`];
    if (cutShort) lines.push(`Cut short: nothing was observed after ${end}`);
    return {
      key: outageKey([page, ...formerIds], start, earlierFeed),
      title: `${names.get(page)} ${end ? past : "is down"}`,
      text: lines.join("\n"),
      updated: Date.parse(end ?? start),
    };
  });
}

function entryXML({ key, title, text, updated }: FeedEntry, feedId: string, link: string): string {
  return `<entry><id>${feedId}:${shortHash(key)}</id><title>${escapeXML(title)}</title>${link}
<updated>${isoTime(updated)}</updated><content type="text">${escapeXML(text)}</content></entry>
`;
}

export function feedOf(snapshot: Snapshot, { site, baseURL }: Config, earlierFeed = ""): string {
  const now = Date.parse(snapshot.createdAt);
  const notices = site?.list.notices.map((notice) => noticeEntry(notice, site.edited, now)) ?? [];
  const outages = outageEntries(snapshot, site?.list.pages ?? [], earlierFeed);
  const entries = [...notices, ...outages].sort((a, b) => b.updated - a.updated);
  const updated = entries[0]?.updated ?? site?.edited ?? now;

  const title = site?.list.title ?? "Status";
  const id = FEED_ID + shortHash(baseURL ?? title);
  const link = baseURL ? `<link href="${escapeXML(baseURL)}"/>` : "";
  const items = entries.slice(0, MAX_ENTRIES).map((entry) => entryXML(entry, id, link));
  return `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom"><id>${id}</id><title>${escapeXML(title)}</title>${link}
<author><name>${escapeXML(snapshot.name)}</name></author><updated>${isoTime(updated)}</updated>
${items.join("")}</feed>
`;
}
