import { downloadList } from "../../list/download.js";
import { ReadError } from "../../list/errors.js";
import { parseJSON } from "../../list/json.js";
import { normaliseList, readList } from "../../list/read.js";
import { type Site, siteOf } from "../../list/site.js";
import { parseURL } from "../../list/urls.js";
import { CACHED_AT } from "../cached-at.js";

export interface Loaded {
  list: Site;
  bytes?: Uint8Array;
  /** When the list came from its host. */
  at: number;
  /** Set unless the list has just come from its host. */
  copy?: "cached" | "saved";
}

/** Where an element's list comes from. */
export interface Source {
  /** A value, which wins over the others. */
  servers?: unknown;
  /** JSON text from inside the element. With `url` too, it serves until that has loaded. */
  inline?: string;
  url?: string;
  /** For a saved copy: the age of the inline list. */
  savedAt?: number;
}

/** The list that is at hand without a request, if any. */
export function readOwn({ servers, inline, url, savedAt }: Source): Loaded | undefined {
  const value = servers ?? (inline === undefined ? undefined : parseJSON(inline));
  if (value === undefined && !url)
    throw new ReadError("<crowd-status> needs a src, a servers property or an inline list");
  return value === undefined
    ? undefined
    : {
        list: siteOf(normaliseList(value, document.baseURI)),
        at: savedAt || Date.now(),
        copy: savedAt ? "saved" : undefined,
      };
}

/** An unchanged file gives the same list again, which spares reading and redrawing it on every round. */
export function readRemote(url: string, previous: Loaded | undefined): Promise<Loaded> {
  return downloadList(parseURL(url, document.baseURI)?.href ?? url, ({ bytes, url, headers }) => {
    const cachedAt = Number(headers.get(CACHED_AT));
    const same =
      previous?.bytes?.length === bytes.length && previous.bytes.every((byte, index) => byte === bytes[index]);
    return {
      list: same ? previous.list : siteOf(readList(bytes, url)),
      bytes,
      at: cachedAt || Date.now(),
      copy: cachedAt ? "cached" : undefined,
    };
  });
}
