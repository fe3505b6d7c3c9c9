import { type BarsView, barsView, type Sample } from "./bars.js";
import { explanationOf } from "./explanation.js";
import { type Tone, toneOf, type Viewer } from "./facts.js";
import type { RowWithStatus } from "./layout.js";

/** What a closed row shows. */
export interface RowView {
  tone: Tone;
  name: string;
  location?: string;
  reason?: string;
  status: string;
  responseTime?: string;
  bars: BarsView;
}

/** `samples` are the visitor's recent checks of the row's page, oldest first. */
export function rowView(row: RowWithStatus, samples: Sample[], viewer: Viewer): RowView {
  const { language } = viewer;
  const { page, verdict, merged, withLocation } = row;
  const tone = toneOf(row);
  const witnessPage = merged?.majority[0]?.page;
  const onlyResponding = verdict?.reason === "responding" && !merged?.note;
  // An answer that could not be read is called online only if a witness has read it.
  const unconfirmed = onlyResponding && witnessPage?.status !== "online";
  const ms = merged?.note === "theirs" ? witnessPage?.ms : verdict?.ms;
  return {
    tone,
    name: page.name,
    location: withLocation && page.location ? language.say("inLocation", page.location) : undefined,
    reason: onlyResponding ? page.description || new URL(page.href ?? "").host : explanationOf(row, viewer),
    status: unconfirmed ? language.say("responding") : language.status(tone),
    responseTime: ms == null ? undefined : language.ms(ms),
    bars: barsView(row, samples, viewer),
  };
}
