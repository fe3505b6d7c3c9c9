import { decodeText } from "../../base/bytes.js";
import { download } from "../../base/download.js";
import { isHTTP } from "../../base/urls.js";
import type { Page } from "../../list/types.js";
import type { WitnessVerdict } from "../../status/merge.js";
import { isFresh, MAX_SNAPSHOT_BYTES, readSnapshot, type Snapshot, type SnapshotPage } from "../../status/snapshot.js";

export interface WitnessedPage extends WitnessVerdict {
  page: SnapshotPage;
  snapshot: Snapshot;
}

interface Witness {
  snapshot?: Snapshot;
  /** Its pages by id, and by URL where only one has it. */
  index: Map<string, SnapshotPage | undefined>;
  loading?: Promise<void>;
  /** A newer snapshot was announced while this one was loading. */
  again?: boolean;
  stream?: EventSource;
}

function indexOf({ pages }: Snapshot): Witness["index"] {
  const index: Witness["index"] = new Map();
  for (const page of pages) {
    index.set(page.id, page);
    if (page.url) index.set(page.url, index.has(page.url) ? undefined : page);
  }
  return index;
}

/** The monitors' snapshots. One that is missing or unreadable is no error, and none delays the visitor's own checks. */
export class Witnesses {
  /** Every witness has been asked once. */
  settled = false;
  readonly #witnesses = new Map<string, Witness>();
  readonly #changed: () => void;
  readonly #signal: AbortSignal;

  constructor(changed: () => void, signal: AbortSignal) {
    this.#changed = changed;
    this.#signal = signal;
    document.addEventListener("visibilitychange", () => this.#listen(), { signal });
    signal.addEventListener("abort", () => this.#listen());
  }

  /** In the list's order, with the site's own first. */
  get snapshots(): Snapshot[] {
    return [...this.#witnesses.values()].flatMap(({ snapshot }) => snapshot ?? []);
  }

  /** The feed of the first monitor. */
  get feed(): string | undefined {
    const [url] = [...this.#witnesses].find(([, { snapshot }]) => snapshot?.pages[0]?.badge) ?? [];
    return url && new URL("feed.xml", url).href;
  }

  async load(urls: string[]): Promise<void> {
    for (const [url, { stream }] of this.#witnesses) {
      if (urls.includes(url)) continue;
      stream?.close();
      this.#witnesses.delete(url);
      this.#changed();
    }
    await Promise.all(urls.filter(isHTTP).map((url) => this.#fetch(url)));
    if (this.settled || this.#signal.aborted) return;
    this.settled = true;
    this.#changed();
  }

  /** `shared` says that another page of the list has this URL and checks something else. */
  viewsOf({ id, href }: Page, shared: boolean): WitnessedPage[] {
    return [...this.#witnesses.values()].flatMap(({ snapshot, index }) => {
      const page = index.get(id) ?? (shared || !href ? undefined : index.get(href));
      return snapshot && page ? { witness: snapshot.name, fresh: isFresh(snapshot, Date.now()), page, snapshot } : [];
    });
  }

  #fetch(url: string): Promise<void> {
    const witness: Witness = this.#witnesses.get(url) ?? { index: new Map() };
    this.#witnesses.set(url, witness);
    witness.loading ??= download(url, MAX_SNAPSHOT_BYTES)
      .then(({ bytes }) => readSnapshot(JSON.parse(decodeText(bytes))))
      .catch(() => undefined)
      .then((snapshot) => {
        const { again } = witness;
        witness.loading = witness.again = undefined;
        if (this.#signal.aborted) return;
        if (again) void this.#fetch(url);
        // The last good one stands until it expires.
        if (!snapshot || snapshot.createdAt === witness.snapshot?.createdAt) return;
        Object.assign(witness, { snapshot, index: indexOf(snapshot) });
        this.#listen();
        this.#changed();
      });
    return witness.loading;
  }

  /** A stream takes one of the few connections that a browser has to a host, so a hidden tab gives it up. */
  #listen(): void {
    for (const [url, witness] of this.#witnesses) {
      if (!witness.snapshot?.live || document.hidden || this.#signal.aborted) {
        witness.stream?.close();
        witness.stream = undefined;
      } else if (!witness.stream || witness.stream.readyState === EventSource.CLOSED) {
        witness.stream = new EventSource(new URL("events", url));
        // Something may have been missed before the stream was open.
        witness.stream.onopen = witness.stream.onmessage = () => {
          witness.again = Boolean(witness.loading);
          void this.#fetch(url);
        };
      }
    }
  }
}
