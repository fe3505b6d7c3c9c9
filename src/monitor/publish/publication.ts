/** Makes the texts of the public files. `Publisher` writes them, and the public port serves them. */

import type { Answer } from "../../site/site-answer.js";
import { LATEST_FILE } from "../../status/latest.js";
import type { Snapshot } from "../../status/snapshot.js";
import { publicCases, publicDetail, publicSnapshot } from "./allow-list.js";
import { badgeOf } from "./badge.js";
import { detailName } from "./detail.js";
import { feedOf } from "./feed.js";
import { editionOf, latestOf } from "./latest.js";
import type { MonitorState } from "./monitor-state.js";
import { idOf } from "./snapshot.js";

/** Everything that a monitor makes public at one moment. All paths are relative to `status.json`. */
export interface Publication {
  snapshot: Snapshot & { folder: string };
  /** What goes into `index.html` and `status.txt`. It is made from the snapshot and the list alone. */
  answer?: Answer;
  /** The feed, the badges and `latest.json`, by their path. */
  files: Map<string, string>;
  /** The text of the detail file at a path, if there is one. It is made when it is first asked for. */
  detail(name: string): string | undefined;
}

export const FEED = "feed.xml";

function detailsOnDemand(state: MonitorState, folder: string): Publication["detail"] {
  const cases = new Map(publicCases(state.tree).map((item) => [folder + detailName(idOf(item)), item]));
  const texts = new Map<string, string>();
  return (name) => {
    const item = cases.get(name);
    if (item && !texts.has(name)) texts.set(name, JSON.stringify(publicDetail(item, state, Date.now())));
    return texts.get(name);
  };
}

export function publicationOf(state: MonitorState, folder: string, earlierFeed: string | undefined): Publication {
  const picked = publicSnapshot(state, Date.now());
  const snapshot = { ...picked, folder, edition: editionOf(picked) };
  const files = new Map([
    [FEED, feedOf(snapshot, state.config, earlierFeed)],
    [folder + LATEST_FILE, JSON.stringify(latestOf(snapshot))],
  ]);
  for (const page of snapshot.pages) {
    if (page.badge) files.set(page.badge, badgeOf(page));
  }
  return { snapshot, files, detail: detailsOnDemand(state, folder) };
}
