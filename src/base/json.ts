import { ReadError } from "./errors.js";
import { MAX_DEPTH } from "./limits.js";
import { looksLikeHTML } from "./text.js";

/** White space (with the no-break and zero-width kinds that come with pasted text), or one comment. */
const GAP = /[\s\u200b]+|\/\/[^\r\n]*|\/\*.*?\*\//sy;
const LITERAL = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.])/y;
/** A run of plain characters inside quotes, or one escape. */
const STRING_PART = /[ !#-[\]-\uffff]+|\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/**
 * Parses JSON that may have comments and trailing commas. Errors name the line and column. jsonc-parser does the same
 * and is the tests' oracle, but it would take a fifth of the size allowed for `dashboard.js`.
 */
export function parseJSON(text: string): unknown {
  if (!text.trim()) throw new ReadError("The file is empty");
  if (looksLikeHTML(text)) throw new ReadError("This is an HTML page, not JSON");
  let at = 0;

  const fail = (what: string): never => {
    const lines = text.slice(0, at).split(/\r\n?|\n/);
    const early = at < text.length ? "" : ", but the file ends";
    throw new ReadError(`Line ${lines.length}, column ${(lines.at(-1) as string).length + 1}: ${what}${early}`);
  };
  const skip = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    const found = pattern.test(text);
    if (found) at = pattern.lastIndex;
    return found;
  };
  const take = (mark: string): boolean => {
    while (skip(GAP));
    return text[at] === mark && ++at > 0;
  };
  const restOfString = (): string => {
    const start = at - 1;
    while (skip(STRING_PART));
    if (text[at] !== '"') fail(text[at] === "\\" ? "a backslash must be written \\\\" : "expected a closing quote");
    return JSON.parse(text.slice(start, ++at));
  };
  const items = <T>(close: string, depth: number, item: () => T): T[] => {
    if (depth >= MAX_DEPTH) fail(`more than ${MAX_DEPTH} levels of nesting`);
    const all: T[] = [];
    while (!take(close)) {
      all.push(item());
      if (!take(",") && text[at] !== close) fail(`expected a comma or ${close}`);
    }
    return all;
  };
  const entry = (depth: number): [string, unknown] => {
    const key = take('"') ? restOfString() : fail("expected a name in straight double quotes");
    return [key, take(":") ? value(depth) : fail("expected a colon")];
  };
  const value = (depth: number): unknown => {
    if (take("[")) return items("]", depth, () => value(depth + 1));
    if (take("{")) return Object.fromEntries(items("}", depth, () => entry(depth + 1)));
    if (take('"')) return restOfString();
    const start = at;
    return skip(LITERAL)
      ? JSON.parse(text.slice(start, at))
      : fail("expected a value (text needs straight double quotes)");
  };

  const root = value(0);
  take("");
  return at < text.length ? fail("expected the end of the file") : root;
}
