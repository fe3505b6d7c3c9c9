/**
 * What worked on earlier checks, kept across visits. It saves requests, and it is the only sign that a browser gets of
 * a gateway's error page: something that used to work has stopped, while the site still answers.
 */
import { shortHash } from "../base/hash.js";
import { DAY, MINUTE, SECOND } from "../base/time.js";
import { StoredValue } from "./storage.js";

/** How long a rung that did not work is left untried. Each gets up to half as long again, to spread the retries. */
const RETRY_AFTER = 10 * MINUTE;
const SUSPECT_FOR = DAY;
const KEEP_FOR = 7 * DAY;
const MAX_ENTRIES = 10_000;

/** `lostAt` is 0 unless a rung that worked has stopped. */
type Entry = [works: 0 | 1, triedAt: number, lostAt: number];

const stored = new StoredValue("memory");
let entries: Map<string, Entry> | undefined;
let saving: ReturnType<typeof setTimeout> | undefined;

function isCurrent(item: [string, unknown]): item is [string, Entry] {
  const [, entry] = item;
  return Array.isArray(entry) && entry.length === 3 && Math.abs(Date.now() - entry[1]) < KEEP_FOR;
}

function save(): void {
  clearTimeout(saving);
  saving = undefined;
  // Another tab or site of this origin may have written meanwhile.
  const merged = new Map([...Object.entries(stored.read()), ...(entries ?? [])]);
  stored.write(Object.fromEntries([...merged].filter(isCurrent).slice(-MAX_ENTRIES)));
}

function all(): Map<string, Entry> {
  if (!entries) {
    entries = new Map(Object.entries(stored.read()).filter(isCurrent));
    globalThis.addEventListener?.("pagehide", () => saving && save());
  }
  return entries;
}

/** One way of checking one URL: reading it by CORS, loading it as an image, or running it as JSONP. */
export class MethodMemory {
  readonly #key: string;

  constructor(kind: "cors" | "icon" | "script", url: string) {
    this.#key = shortHash(kind + url);
  }

  /** It has worked, and has not been failing for a whole day since. */
  get known(): boolean {
    const [works, , lostAt = 0] = all().get(this.#key) ?? [];
    return works === 1 && (!lostAt || Date.now() - lostAt < SUSPECT_FOR);
  }

  get worthTrying(): boolean {
    const [, triedAt = 0] = all().get(this.#key) ?? [];
    const spread = 1 + Number.parseInt(this.#key.slice(-1), 36) / 72;
    return this.known || Math.abs(Date.now() - triedAt) > RETRY_AFTER * spread;
  }

  worked(): void {
    this.#set([1, Date.now(), 0]);
  }

  /** Records a failure on a site that answered. Returns true if that is suspicious, because it used to work. */
  failed(): boolean {
    const suspect = this.known;
    const now = Date.now();
    const entry = all().get(this.#key);
    // A first failure may have been a dropped connection, so it is dated back to be tried again sooner.
    this.#set(suspect ? [1, now, entry?.[2] || now] : [0, entry ? now : now - RETRY_AFTER * 0.9, 0]);
    return suspect;
  }

  #set(entry: Entry): void {
    all().set(this.#key, entry);
    if (typeof document !== "undefined") saving ??= setTimeout(save, SECOND);
  }
}
