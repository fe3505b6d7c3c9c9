import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { closeServers } from "../../support/servers.js";
import { writeOwnerFiles } from "../story.js";

/** Lends a folder with the story's config and list, and no history. Afterwards it is removed, and all servers stop. */
export async function withOwnerFolder<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), "crowd-status-"));
  try {
    writeOwnerFiles(folder);
    return await use(folder);
  } finally {
    await closeServers();
    rmSync(folder, { recursive: true });
  }
}
