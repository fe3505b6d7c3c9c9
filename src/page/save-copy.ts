import { MINUTE, SECOND } from "../base/time.js";
import { downloadLogo } from "../list/logo.js";
import { savedCopy } from "../list/saved-copy.js";
import type { LiveStatus } from "./live/live-status.js";

/** The function that `crowd-status.js` is wrapped in. The ES module has none, and so cannot save itself. */
declare const crowdStatusBundle: (() => void) | undefined;

export function cacheSite(): void {
  try {
    navigator.serviceWorker.register("sw.js").catch(() => {});
  } catch {
    // There is none on plain http, in a sandboxed frame or in some private windows.
  }
}

export function canSave(): boolean {
  return typeof crowdStatusBundle === "function";
}

function inlineLogo(url: string | undefined): Promise<string | undefined> {
  const late = new Promise<undefined>((resolve) => setTimeout(resolve, 3 * SECOND));
  return Promise.race([downloadLogo(url), late]);
}

export async function saveCopy({ board, mirrors, title }: LiveStatus): Promise<void> {
  if (!board.loaded) return;
  const { list: site, at } = board.loaded;
  const html = savedCopy({
    code: `(${crowdStatusBundle})()`,
    site,
    at,
    mirrors: mirrors?.list,
    logo: await inlineLogo(site.logo),
    listURL: board.source.url,
    mirrorsURL: mirrors?.source.url,
  });
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  link.download = `${
    title
      .replace(/[^\p{L}\p{N}]+/gu, " ")
      .trim()
      .slice(0, 60) || "status"
  }.html`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MINUTE);
}
