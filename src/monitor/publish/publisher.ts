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
const SNAPSHOT_START = '{"format":';
const PARALLEL_FILES = 16;

function publicationOf(state: MonitorState, earlierFeed: string | undefined): Publication {
  const snapshot = publicSnapshot(state, Date.now());
  const files = new Map([[FEED, feedOf(snapshot, state.config, earlierFeed)]]);
  for (const page of snapshot.pages) {
    if (page.badge) files.set(page.badge, badgeOf(page));
  }
  return { snapshot, files };
}

/** Whether a monitor wrote this file. If it is not in the present publication, it may show what has since become private. */
export function isPublishedFile(name: string, text: string): boolean {
  if (name === "status.json") return text.startsWith(SNAPSHOT_START);
  if (name === FEED) return text.includes(FEED_ID);
  return text.startsWith(BADGE_START);
}

/** Writes `status.json`, and beside it the feed and the badges. Each is replaced whole, and only if it has changed. */
export class Publisher {
  readonly file: string;
  readonly #pool = new Pool(PARALLEL_FILES);
  #latest?: Publication;
  /** Our files beside `status.json`, as they are on disk. Undefined until the folder has been looked at. */
  #written?: Map<string, string>;

  constructor(file: string) {
    this.file = file;
  }

  /** What was last published, even if it could not be written. */
  get latest(): Publication | undefined {
    return this.#latest;
  }

  /** Makes the files, and writes none. */
  async prepare(state: MonitorState): Promise<Publication> {
    const earlierFeed = this.#latest?.files.get(FEED) ?? (await this.#read(FEED));
    const publication = publicationOf(state, earlierFeed);
    // A feed of the owner's own stays.
    if (earlierFeed !== undefined && !isPublishedFile(FEED, earlierFeed)) publication.files.delete(FEED);
    this.#latest = publication;
    return publication;
  }

  async publish(state: MonitorState): Promise<void> {
    const { snapshot, files } = await this.prepare(state);
    const written = this.#written ?? (await this.#takeOverFolder());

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
