/** Saves the page as one file, which works when its host is gone. */
import { MINUTE, SECOND } from "../base/time.js";
import { downloadLogo } from "../list/logo.js";
import { savedCopy } from "../list/saved-copy.js";
import type { CheckedList } from "./live/checked-list.js";
import { waitAtMost } from "./live/wait.js";

/** The function that `crowd-status.js` is wrapped in. The ES module has none, and so cannot save itself. */
declare const crowdStatusBundle: (() => void) | undefined;

/** A logo that takes longer than this is left out. */
const LOGO_WAIT = 3 * SECOND;
const MAX_NAME_LENGTH = 60;

export function canSave(): boolean {
  return typeof crowdStatusBundle === "function";
}

function fileNameOf(title: string): string {
  const words = title.replace(/[^\p{L}\p{N}]+/gu, " ").trim();
  return `${words.slice(0, MAX_NAME_LENGTH) || "status"}.html`;
}

function offerDownload(name: string, html: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE);
}

export async function saveCopy(services: CheckedList, mirrors: CheckedList | undefined, title: string): Promise<void> {
  if (!services.loaded) return;
  const { list: site, at } = services.loaded;
  const html = savedCopy({
    code: `(${crowdStatusBundle})()`,
    site,
    at,
    mirrors: mirrors?.list,
    logo: await waitAtMost(LOGO_WAIT, downloadLogo(site.logo)),
    listURL: services.source.url,
    mirrorsURL: mirrors?.source.url,
  });
  offerDownload(fileNameOf(title), html);
}
