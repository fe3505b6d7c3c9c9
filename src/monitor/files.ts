import { randomBytes } from "node:crypto";
import { createReadStream } from "node:fs";
import { mkdir, open, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { ReadError } from "../list/errors.js";
import { MAX_LIST_BYTES } from "../list/limits.js";
import { readList } from "../list/read.js";
import type { List } from "../list/types.js";

const CAUSES: Record<string, string> = {
  ENOENT: "There is no such file",
  EACCES: "Permission denied",
  EISDIR: "It is a folder",
  ENOTDIR: "Part of the path is a file",
  EEXIST: "Part of the path is a file",
  ENOSPC: "The disk is full",
};

/** Runs `work`, and turns its expected failures into one line that names the file. */
export async function withFile<T>(verb: string, path: string, work: () => Promise<T> | T): Promise<T> {
  try {
    return await work();
  } catch (error) {
    const { code, message, syscall } = error as NodeJS.ErrnoException;
    if (!(error instanceof ReadError) && !syscall) throw error;
    throw new ReadError(`Cannot ${verb} ${path}. ${CAUSES[code ?? ""] ?? message}`);
  }
}

/** Reads at most one byte more than `limit`, so that a huge file is refused quickly. */
export function readUpTo(path: string, limit: number): Promise<Buffer> {
  return buffer(createReadStream(path, { end: limit }));
}

export function readListFile(path: string, base: string | undefined): Promise<List> {
  return withFile("read", path, async () => readList(await readUpTo(path, MAX_LIST_BYTES), base));
}

export async function kindOf(path: string): Promise<"file" | "folder" | undefined> {
  const entry = await stat(path).catch(() => undefined);
  return entry && (entry.isDirectory() ? "folder" : "file");
}

/**
 * Replaces files so that a reader never sees half of one. All are written aside first, and a failure there leaves
 * everything as it was.
 */
export async function writeFiles(files: Iterable<[path: string, content: string | Uint8Array]>): Promise<void> {
  const staged: [aside: string, path: string][] = [];
  const created: string[] = [];
  try {
    for (const [path, content] of files) {
      await withFile("write", path, async () => {
        const folder = await mkdir(dirname(path), { recursive: true });
        if (folder) created.push(folder);
        if ((await kindOf(path)) === "folder") throw new ReadError(CAUSES.EISDIR);
        const aside = join(dirname(path), `.${basename(path)}.${randomBytes(4).toString("hex")}.tmp`);
        const file = await open(aside, "wx");
        staged.push([aside, path]);
        try {
          await file.writeFile(content);
          await file.datasync();
        } finally {
          await file.close();
        }
      });
    }
    for (const [aside, path] of staged) await withFile("write", path, () => rename(aside, path));
  } catch (error) {
    for (const path of [...staged.map(([aside]) => aside), ...created])
      await rm(path, { recursive: true, force: true });
    throw error;
  }
}
