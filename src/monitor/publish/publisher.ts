import { readdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Snapshot } from "../../status/snapshot.js";
import { LEFTOVER, writeFiles } from "../../system/files.js";
import { Pool } from "../../system/pool.js";
import { BADGE_START, badgeOf } from "./badge.js";
import { FEED_ID, feedOf } from "./feed.js";
import type { MonitorState } from "./monitor-state.js";
import { snapshotOf } from "./snapshot.js";

const PARALLEL_FILES = 16;

/** Writes `status.json`, and beside it the feed and the badges. Each is replaced whole, and only if it has changed. */
export class Publisher {
  readonly file: string;
  /** The newest snapshot. */
  snapshot?: Snapshot;
  /** The feed and the badges, by their path beside `file`. */
  extras = new Map<string, string>();
  /** The same, as they are on disk. */
  #written?: Map<string, string>;
  /** The folder has a `feed.xml` of its owner's, which stays. */
  #foreignFeed = false;

  constructor(file: string) {
    this.file = file;
  }

  async publish(knowledge: MonitorState): Promise<void> {
    const snapshot = snapshotOf(knowledge, false);
    const extras = new Map([
      ["feed.xml", feedOf(snapshot, knowledge.config)],
      ...snapshot.pages.map((page) => [page.badge as string, badgeOf(page)] as const),
    ]);
    [this.snapshot, this.extras] = [snapshot, extras];

    const pool = new Pool(PARALLEL_FILES);
    const path = (name: string): string => join(dirname(this.file), name);
    this.#written ??= await this.#takeOver(pool, path);
    const written = this.#written;
    if (this.#foreignFeed) extras.delete("feed.xml");
    const changed = [...extras].filter(([name, text]) => written.get(name) !== text);
    // A badge is made again at every start, so it is not worth a wait for the disk.
    await writeFiles(
      changed.map(([name, text]) => [path(name), text]),
      { durable: false },
    );
    await Promise.all(
      [...written.keys()]
        .filter((name) => !extras.has(name))
        .map((name) => pool.run(() => rm(path(name), { force: true }))),
    );
    this.#written = extras;
    await writeFiles([[this.file, JSON.stringify(snapshot)]]);
  }

  /** Finds the badges of an earlier run, and clears away what a kill left half written. */
  async #takeOver(pool: Pool, path: (name: string) => string): Promise<Map<string, string>> {
    const list = async (folder: string): Promise<string[]> =>
      (await readdir(path(folder)).catch(() => [])).map((name) => folder + name);
    const [top, badges] = [await list(""), await list("badges/")];
    await Promise.all(
      [...top, ...badges].filter((name) => LEFTOVER.test(name)).map((name) => rm(path(name), { force: true })),
    );
    this.#foreignFeed = !(await readFile(path("feed.xml"), "utf8").catch(() => FEED_ID)).includes(FEED_ID);
    const texts = await Promise.all(
      badges.map((name) => pool.run(async () => [name, await readFile(path(name), "utf8").catch(() => "")] as const)),
    );
    return new Map(texts.filter(([, text]) => text.startsWith(BADGE_START)));
  }
}
