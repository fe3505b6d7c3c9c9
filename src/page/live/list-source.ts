import { downloadList } from "../../base/download.js";
import { ReadError } from "../../base/errors.js";
import { parseJSON } from "../../base/json.js";
import { normaliseList, readList } from "../../list/read.js";
import { type Site, siteOf } from "../../list/site.js";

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
  /** Resolved. */
  url?: string;
  /** For a saved copy: the age of the inline list. */
  savedAt?: number;
  /** Keep the last good list in the browser, for when its host fails. */
  cached?: boolean;
}

/** Its name carries the version of what is in it: a list's bytes, with these two headers. */
const CACHE = "crowd-status lists 1";
const [TIME, BASE] = ["X-Time", "X-Base"];

/** There is no cache on plain http or in some private windows, and it may be full. */
async function withCache<T>(use: (cache: Cache) => Promise<T>): Promise<T | undefined> {
  try {
    return await use(await caches.open(CACHE));
  } catch {
    return undefined;
  }
}

/** The list that is at hand without a request, if any. */
export async function readOwn({ servers, inline, url, savedAt, cached }: Source): Promise<Loaded | undefined> {
  const value = servers ?? (inline === undefined ? undefined : parseJSON(inline));
  if (value !== undefined)
    return {
      list: siteOf(normaliseList(value, document.baseURI)),
      at: savedAt || Date.now(),
      copy: savedAt ? "saved" : undefined,
    };
  if (!url) throw new ReadError("<crowd-status> needs a src, a servers property or an inline list");
  if (url.startsWith("file:"))
    throw new ReadError("A browser may not read it from disk. Use crowd-status serve, or crowd-status save");
  if (!cached) return undefined;
  return withCache(async (cache): Promise<Loaded | undefined> => {
    const response = await cache.match(url);
    if (!response) return undefined;
    const bytes = new Uint8Array(await response.arrayBuffer());
    return {
      list: siteOf(readList(bytes, response.headers.get(BASE) ?? url)),
      bytes,
      at: Number(response.headers.get(TIME)),
      copy: "cached",
    };
  });
}

/** An unchanged file gives the same list again, which spares reading and redrawing it on every round. */
export function readRemote(
  address: string,
  cached: boolean | undefined,
  previous: Loaded | undefined,
): Promise<Loaded> {
  return downloadList(address, ({ bytes, url }) => {
    const same =
      previous?.bytes?.length === bytes.length && previous.bytes.every((byte, index) => byte === bytes[index]);
    const list = same ? previous.list : siteOf(readList(bytes, url));
    const at = Date.now();
    if (cached)
      void withCache((cache) =>
        cache.put(address, new Response(bytes as BodyInit, { headers: { [TIME]: String(at), [BASE]: url } })),
      );
    return { list, bytes, at };
  });
}
