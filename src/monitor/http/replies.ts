/** The replies that both ports' pages are made of. */

import type { Snapshot } from "../../status/snapshot.js";
import { fileHeaders } from "../../system/static-files.js";

export function fileReply(name: string, body: BodyInit): Response {
  return new Response(body, { headers: fileHeaders(name) });
}

/** `live` tells the page that `events`, beside the file, announces each new snapshot. */
export function snapshotReply(snapshot: Snapshot): Response {
  return fileReply("status.json", JSON.stringify({ ...snapshot, live: true }));
}

/** A list with no pages, for a page whose rows all come from the snapshot. */
export function emptyListReply(title: string): Response {
  return fileReply("servers.json", JSON.stringify({ title, groups: [] }));
}
