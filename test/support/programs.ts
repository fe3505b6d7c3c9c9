import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** Finds a system program, by the environment variable `setting` or on PATH. A missing one fails the test. */
export function findProgram(setting: string, ...names: string[]): string {
  const folders = [...(process.env.PATH ?? "").split(delimiter), "/usr/sbin"];
  const found =
    process.env[setting] ?? names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names[0]} is not on PATH. Install it, or set ${setting} to its path.`);
  return found;
}
