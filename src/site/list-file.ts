import { MAX_LIST_BYTES } from "../base/limits.js";
import { readList } from "../list/read.js";
import type { List } from "../list/types.js";
import { readUpTo, withFile } from "../system/files.js";

/** Reads a list from disk. Its relative URLs resolve against `base`, and are mistakes without one. */
export function readListFile(path: string, base: string | undefined): Promise<List> {
  return withFile("read", path, async () => readList(await readUpTo(path, MAX_LIST_BYTES), base));
}
