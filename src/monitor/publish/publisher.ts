import { readdir, readFile, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Snapshot } from "../../status/snapshot.js";
import { LEFTOVER, withFile, writeFiles } from "../../system/files.js";
import { Pool } from "../../system/pool.js";
import { publicSnapshot } from "./allow-list.js";
import { BADGE_START, badgeOf } from "./badge.js";
import { FEED_ID, feedOf } from "./feed.js";
import type { MonitorState } from "./monitor-state.js";

/** Everything that a monitor makes public at one moment. */
export interface Publication {
  snapshot: Snapshot;
  /** The feed and the badges, by their path beside `status.json`. */
  files: Map<string, string>;
}

const FEED = "feed.xml";
const PARALLEL_FILES = 16;

function publicationOf(state: MonitorState, earlierFeed: string | undefined): Publication {
  const snapshot = publicSnapshot(state, Date.now());
  const files = new Map([[FEED, feedOf(snapshot, state.config, earlierFeed)]]);
  for (const page of snapshot.pages) {
    if (page.badge) files.set(page.badge, badgeOf(page));
  }
  return { snapshot, files };
}

/** Writes `status.json`, and beside it the feed and the badges. Each is replaced whole, and only if it has changed. */
export class Publisher {
  readonly file: string;
  readonly #pool = new Pool(PARALLEL_FILES);
  #latest?: Publication;
  /** Our files beside `status.json`, as they are on disk. Undefined until the folder has been looked at. */
  #written?: Map<string, string>;
  /** The folder has a `feed.xml` of its owner's, which stays. */
  #foreignFeed = false;

  constructor(file: string) {
    this.file = file;
  }

  /** What was last published, even if it could not be written. */
  get latest(): Publication | undefined {
    return this.#latest;
  }

  async publish(state: MonitorState): Promise<void> {
    const earlierFeed = this.#latest ? this.#latest.files.get(FEED) : await this.#read(FEED);
    const publication = publicationOf(state, earlierFeed);
    const { snapshot, files } = publication;
    this.#latest = publication;
    const written = this.#written ?? (await this.#takeOverFolder());
    if (this.#foreignFeed) files.delete(FEED);

    const changed = [...files].filter(([name, text]) => written.get(name) !== text);
    // A badge is made again at every start, so it is not worth a wait for the disk.
    await writeFiles(
      changed.map(([name, text]) => [this.#path(name), text]),
      { durable: false },
    );
    await this.#remove([...written.keys()].filter((name) => !files.has(name)));
    this.#written = files;
    await writeFiles([[this.file, JSON.stringify(snapshot)]]);
  }

  /** Clears away what a kill left half written, and returns the badges of an earlier run. */
  async #takeOverFolder(): Promise<Map<string, string>> {
    const top = await this.#list("");
    const badges = await this.#list("badges/");
    await this.#remove([...top, ...badges].filter((name) => LEFTOVER.test(name)));
    const feed = await this.#read(FEED);
    this.#foreignFeed = feed !== undefined && !feed.includes(FEED_ID);

    const ours = new Map<string, string>();
    const adopt = async (name: string): Promise<void> => {
      const text = await this.#read(name);
      if (text?.startsWith(BADGE_START)) ours.set(name, text);
    };
    await Promise.all(badges.map(adopt));
    return ours;
  }

  #path(name: string): string {
    return join(dirname(this.file), name);
  }

  async #list(folder: string): Promise<string[]> {
    const names = await readdir(this.#path(folder)).catch(() => []);
    return names.map((name) => folder + name);
  }

  #read(name: string): Promise<string | undefined> {
    return this.#pool.run(() => readFile(this.#path(name), "utf8").catch(() => undefined));
  }

  async #remove(names: string[]): Promise<void> {
    await Promise.all(
      names.map((name) =>
        this.#pool.run(() => withFile("remove", this.#path(name), () => rm(this.#path(name), { force: true }))),
      ),
    );
  }
}
