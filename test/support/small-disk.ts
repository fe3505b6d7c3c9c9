import { execFileSync } from "node:child_process";
import { mkdtempSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export interface SmallDisk {
  path: string;
  /** Takes all the room that is left. */
  fill(): void;
  clear(): void;
  makeReadOnly(): void;
  remove(): void;
}

function asRoot(...command: string[]): void {
  const [program = "", ...args] = process.getuid?.() === 0 ? command : ["sudo", "-n", ...command];
  execFileSync(program, args);
}

/** A real file system of a few megabytes. Mounting it needs root, or sudo without a password. */
export function mountSmallDisk(megabytes = 8): SmallDisk {
  const path = mkdtempSync(join(tmpdir(), "crowd-status-disk-"));
  asRoot("mount", "-t", "tmpfs", "-o", `size=${megabytes}m`, "tmpfs", path);
  const filler = join(path, "filler");
  return {
    path,
    fill() {
      try {
        writeFileSync(filler, Buffer.alloc(megabytes * 2 ** 20), { flag: "a" });
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== "ENOSPC") throw error;
      }
    },
    clear: () => rmSync(filler, { force: true }),
    makeReadOnly: () => asRoot("mount", "-o", "remount,ro", path),
    remove() {
      asRoot("umount", "--lazy", path);
      rmdirSync(path);
    },
  };
}
