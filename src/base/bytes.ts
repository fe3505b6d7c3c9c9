/** From a response to bytes, and from bytes to text. */
import { ReadError } from "./errors.js";

const BOM = {
  utf8: [0xef, 0xbb, 0xbf],
  utf16le: [0xff, 0xfe],
  utf16be: [0xfe, 0xff],
  utf32le: [0xff, 0xfe, 0, 0],
};

function startsWith(bytes: Uint8Array, prefix: number[]): boolean {
  return prefix.every((byte, index) => bytes[index] === byte);
}

function decodeWindows1252(bytes: Uint8Array): string {
  const body = startsWith(bytes, BOM.utf8) ? bytes.subarray(BOM.utf8.length) : bytes;
  // Without `stream`, Node 20 takes a short cut that reads Windows-1252 as Latin-1 and loses € and curly quotes.
  return new TextDecoder("windows-1252").decode(body, { stream: true });
}

/** Decodes a text file however it was saved: UTF-8 or UTF-16, with or without a BOM, or else Windows-1252. */
export function decodeText(bytes: Uint8Array, warn?: (message: string) => void): string {
  if (startsWith(bytes, BOM.utf32le) || startsWith(bytes, [0, 0])) {
    throw new ReadError("The file is UTF-32 or not text. Save it as UTF-8");
  }
  // Without a BOM, UTF-16 shows as a zero byte in the first character, which is ASCII in every format read here.
  if (startsWith(bytes, BOM.utf16le) || bytes[1] === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (startsWith(bytes, BOM.utf16be) || bytes[0] === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replace(/^\uFEFF/, "");
  } catch {
    warn?.("The file is not UTF-8, so it is read as Windows-1252");
    return decodeWindows1252(bytes);
  }
}

export interface Body {
  bytes: Uint8Array;
  /** The body went on past the limit. */
  truncated: boolean;
}

/** Reads a response's body, and stops once it is longer than `limit` or `enough` says so. */
export async function readBody(
  response: Response,
  limit: number,
  enough?: (chunk: Uint8Array) => boolean,
): Promise<Body> {
  if (!response.body) return { bytes: new Uint8Array(), truncated: false };
  const reader = response.body.getReader();
  const chunks: BlobPart[] = [];
  let size = 0;
  while (true) {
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
