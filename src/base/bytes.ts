import { ReadError } from "./errors.js";

/** Decodes a text file however it was saved: UTF-8 or UTF-16, with or without a BOM, or else Windows-1252. */
export function decodeText(bytes: Uint8Array, warn?: (message: string) => void): string {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0)) {
    throw new ReadError("The file is UTF-32 or not text. Save it as UTF-8");
  }
  // Without a BOM, UTF-16 shows as a zero byte in the first character, which is ASCII in every format read here.
  if ((a === 0xff && b === 0xfe) || b === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((a === 0xfe && b === 0xff) || a === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(/^\uFEFF/, "");
  } catch {
    warn?.("The file is not UTF-8, so it is read as Windows-1252");
    const body = a === 0xef && b === 0xbb && c === 0xbf ? bytes.subarray(3) : bytes;
    // Without `stream`, Node 20 takes a short cut that reads Windows-1252 as Latin-1 and loses € and curly quotes.
    return new TextDecoder("windows-1252").decode(body, { stream: true });
  }
}

export interface Body {
  bytes: Uint8Array;
  /** It went on past the limit. */
  truncated: boolean;
}

/** Reads a response's body, and stops once it is longer than `limit` or `enough` says so. */
export async function readBody(
  response: Response,
  limit: number,
  enough?: (chunk: Uint8Array) => boolean,
): Promise<Body> {
  const chunks: BlobPart[] = [];
  const reader = response.body?.getReader();
  let size = 0;
  while (reader) {
    const { done, value } = await reader.read();
    if (done) break;
    chunks.push(value);
    size += value.length;
    if (size > limit || enough?.(value)) {
      reader.cancel().catch(() => {});
      break;
    }
  }
  return { bytes: new Uint8Array(await new Blob(chunks).arrayBuffer()), truncated: size > limit };
}

/** Makes a function that is fed a body chunk by chunk, and returns true once `text` has gone by. */
export function textFinder(text: string): (chunk: Uint8Array) => boolean {
  const decoder = new TextDecoder();
  let tail = "";
  return (chunk) => {
    const seen = tail + decoder.decode(chunk, { stream: true });
    tail = seen.slice(-text.length);
    return seen.includes(text);
  };
}
