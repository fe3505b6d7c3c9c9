/** The Atom feed of notices and outages. */
import { shortHash } from "../../base/hash.js";
import { escapeXML } from "../../base/text.js";
import { showSpan } from "../../base/time.js";
import type { Notice } from "../../list/types.js";
import type { Snapshot } from "../../status/snapshot.js";
import type { Config } from "../config/config.js";

interface Entry {
  /** Stays the same as the entry is updated. */
  key: string;
  title: string;
  text: string;
  updated: number;
}

/** Starts every id, and marks a feed as ours. */
export const FEED_ID = "urn:crowd-status:";

const MAX_ENTRIES = 100;

const iso = (time: number): string => new Date(time).toISOString();

/** `edited` is when the list last changed, which dates a notice that has no past time of its own. */
function noticeEntry({ kind, title, body, start, end, updates }: Notice, edited: number, now: number): Entry {
  const past = [start, end, ...updates.map(({ at }) => at)].filter(
    (time): time is number => time !== undefined && time <= now,
  );
  const lines = [
    body,
    start && `From ${iso(start)}`,
    end && `Until ${iso(end)}`,
    ...updates.map(({ at, body }) => (at ? `${iso(at)}: ${body}` : body)),
  ];
  return {
    key: `${kind} ${start ?? ""} ${title}`,
    title,
    text: lines.filter(Boolean).join("\n"),
    updated: past.length ? Math.max(...past) : edited,
  };
}

export function feedOf({ name, pages, outages, createdAt }: Snapshot, { site, baseURL }: Config): string {
  const now = Date.parse(createdAt);
  const names = new Map(pages.map((page) => [page.id, page.name]));
  const entries = [
    ...(site?.list.notices.map((notice) => noticeEntry(notice, site.edited, now)) ?? []),
    ...outages.map(({ page, start, end, message }): Entry => {
      const title = `${names.get(page)} ${end ? `was down for ${showSpan(Date.parse(end) - Date.parse(start))}` : "is down"}`;
      return {
        key: `${page} ${start}`,
        title,
        text: `${message}\nSince ${start}, seen from ${name}`,
        updated: Date.parse(end ?? start),
      };
    }),
  ].sort((a, b) => b.updated - a.updated);

  const title = site?.list.title ?? "Status";
  const id = FEED_ID + shortHash(baseURL ?? title);
  const link = baseURL ? `<link href="${escapeXML(baseURL)}"/>` : "";
  const items = entries.slice(0, MAX_ENTRIES).map(
    (entry) => `<entry><id>${id}:${shortHash(entry.key)}</id><title>${escapeXML(entry.title)}</title>${link}
<updated>${iso(entry.updated)}</updated><content type="text">${escapeXML(entry.text)}</content></entry>\n`,
  );
  return `<?xml version="1.0" encoding="utf-8"?>
<feed xmlns="http://www.w3.org/2005/Atom"><id>${id}</id><title>${escapeXML(title)}</title>${link}
<author><name>${escapeXML(name)}</name></author><updated>${iso(entries[0]?.updated ?? site?.edited ?? now)}</updated>
${items.join("")}</feed>
`;
}
