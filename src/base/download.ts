import { readBody } from "./bytes.js";
import { ReadError } from "./errors.js";
import { MAX_LIST_BYTES } from "./limits.js";
import { SECOND } from "./time.js";

const TIMEOUT = 15 * SECOND;

export interface Download {
  /** One chunk more than the limit at most, so that the reader can refuse it. */
  bytes: Uint8Array;
  /** After redirects. */
  url: string;
  headers: Headers;
}

/**
 * Fetches one of a site's files. It always revalidates, since a host with no cache headers gets a guessed lifetime.
 * A failure's `cause` is the HTTP code, or the error of `fetch`.
 */
export async function download(url: string, limit: number = MAX_LIST_BYTES): Promise<Download> {
  const signal = AbortSignal.timeout(TIMEOUT);
  try {
    const response = await fetch(url, { cache: "no-cache", signal });
    if (!response.ok) {
      response.body?.cancel().catch(() => {});
      throw new ReadError(`The server answered HTTP ${response.status}`, { cause: response.status });
    }
    return { bytes: (await readBody(response, limit)).bytes, url: response.url || url, headers: response.headers };
  } catch (error) {
    if (error instanceof ReadError) throw error;
    if (signal.aborted) throw new ReadError(`No answer within ${TIMEOUT / SECOND} s`);
    throw new ReadError("No answer, or not readable from this site (CORS)", { cause: error });
  }
}

/** Fetches a list and hands it to `read`. A failure's message starts with the URL. */
export async function downloadList<T>(url: string, read: (file: Download) => T): Promise<T> {
  try {
    return read(await download(url));
  } catch (error) {
    if (error instanceof ReadError) error.message = `Cannot read ${url}. ${error.message}`;
    throw error;
  }
}
