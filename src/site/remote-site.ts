import { decodeText } from "../base/bytes.js";
import { type Download, download, downloadList } from "../base/download.js";
import { messageOf, ReadError } from "../base/errors.js";
import { looksLikeHTML } from "../base/text.js";
import { readList } from "../list/read.js";
import { type Site, siteOf } from "../list/site.js";
import type { List } from "../list/types.js";
import { progress } from "../system/terminal.js";

export interface RemoteSite {
  site: Site;
  listURL: string;
  mirrors?: List;
  mirrorsURL: string;
}

class WebPage extends ReadError {}

function readUnlessWebPage({ bytes, url }: Download): List {
  if (looksLikeHTML(decodeText(bytes.subarray(0, 512)))) throw new WebPage("This is an HTML page, not a list");
  return readList(bytes, url);
}

/** Hosts say "no such file" with a 404, with a 403 (S3), or with their front page. */
function isAbsence(error: unknown): boolean {
  return error instanceof WebPage || (error instanceof ReadError && [403, 404, 410].includes(error.cause as number));
}

/** Node, unlike a browser, says why there was no answer. */
function withCause(error: Error): never {
  const { cause } = (error.cause ?? {}) as Error;
  if (cause) error.message = error.message.replace(/No answer, .*/, `No answer (${messageOf(cause)})`);
  throw error;
}

function fetchList(url: string): Promise<List> {
  progress(`Fetching ${url}`);
  return downloadList(url, readUnlessWebPage)
    .catch(withCause)
    .finally(() => progress(""));
}

/** Reads a published site's lists. Older Crowd-Dashboard sites keep them under `json/`. */
export async function readRemoteSite(address: string): Promise<RemoteSite> {
  let folder = address;
  const list = await fetchList(`${folder}servers.json`).catch((error) => {
    if (!isAbsence(error)) throw error;
    folder += "json/";
    return fetchList(`${folder}servers.json`).catch((second) => Promise.reject(isAbsence(second) ? error : second));
  });
  const mirrorsURL = `${folder}mirrors.json`;
  const mirrors = await fetchList(mirrorsURL).catch((error) => (isAbsence(error) ? undefined : Promise.reject(error)));
  return { site: siteOf(list), listURL: `${folder}servers.json`, mirrors, mirrorsURL };
}

/** Whether a monitor publishes at this URL. */
export async function hasSnapshot(url: string): Promise<boolean> {
  try {
    return /^\s*\{.*"format"\s*:/s.test(decodeText((await download(url)).bytes));
  } catch (error) {
    if (isAbsence(error)) return false;
    throw error instanceof ReadError ? new ReadError(`Cannot read ${url}. ${error.message}`) : error;
  }
}
