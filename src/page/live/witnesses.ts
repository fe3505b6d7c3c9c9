import { decodeText } from "../../base/bytes.js";
import { download } from "../../base/download.js";
import { isHTTP } from "../../base/urls.js";
import { MAX_SNAPSHOT_BYTES, readSnapshot, type Snapshot } from "../../status/snapshot.js";

interface Witness {
  readonly url: string;
  /** The last good one, which stands until it expires. */
  snapshot?: Snapshot;
  loading?: Promise<void>;
  /** A newer snapshot was announced during the download under way. */
  outrun?: boolean;
  stream?: EventSource;
}

async function downloadSnapshot(url: string): Promise<Snapshot | undefined> {
  try {
    const { bytes } = await download(url, MAX_SNAPSHOT_BYTES);
    return readSnapshot(JSON.parse(decodeText(bytes)));
  } catch {
    return undefined;
  }
}

/** Owns the witnesses' snapshots. One that is missing or unreadable is no error, and none delays the visitor's checks. */
export class Witnesses {
  readonly #witnesses = new Map<string, Witness>();
  readonly #changed: () => void;
  readonly #signal: AbortSignal;
  #allAsked = false;

  constructor(changed: () => void, signal: AbortSignal) {
    this.#changed = changed;
    this.#signal = signal;
    document.addEventListener("visibilitychange", () => this.#updateStreams(), { signal });
    signal.addEventListener("abort", () => this.#updateStreams());
  }

  /** Every witness has answered or failed once. */
  get allAsked(): boolean {
    return this.#allAsked;
  }

  /** In the list's order, with the site's own first. */
  get snapshots(): Snapshot[] {
    return [...this.#witnesses.values()].flatMap(({ snapshot }) => snapshot ?? []);
  }

  /** The feed of the first monitor that has one. A monitor that publishes badges publishes a feed beside them. */
  get feed(): string | undefined {
    const witness = [...this.#witnesses.values()].find(({ snapshot }) => snapshot?.pages[0]?.badge);
    return witness && new URL("feed.xml", witness.url).href;
  }

  /** Fetches the snapshots at these URLs, and forgets any other. */
  async load(urls: string[]): Promise<void> {
    for (const { url, stream } of this.#witnesses.values()) {
      if (urls.includes(url)) continue;
      stream?.close();
      this.#witnesses.delete(url);
      this.#changed();
    }
    await Promise.all(urls.filter(isHTTP).map((url) => this.#fetch(url)));
    if (this.#allAsked || this.#signal.aborted) return;
    this.#allAsked = true;
    this.#changed();
  }

  /** Starts a download, or joins the one under way. */
  #fetch(url: string): Promise<void> {
    const witness = this.#witnesses.get(url) ?? { url };
    this.#witnesses.set(url, witness);
    witness.loading ??= downloadSnapshot(url).then((snapshot) => this.#onDownloaded(witness, snapshot));
    return witness.loading;
  }

  #onDownloaded(witness: Witness, snapshot: Snapshot | undefined): void {
    witness.loading = undefined;
    if (this.#signal.aborted) return;
    if (witness.outrun) {
      witness.outrun = false;
      void this.#fetch(witness.url);
    }
    if (!snapshot || snapshot.createdAt === witness.snapshot?.createdAt) return;
    witness.snapshot = snapshot;
    this.#updateStreams();
    this.#changed();
  }

  /** A stream takes one of the few connections that a browser has to a host, so a hidden tab gives it up. */
  #updateStreams(): void {
    for (const witness of this.#witnesses.values()) {
      const wanted = witness.snapshot?.live && !document.hidden && !this.#signal.aborted;
      if (!wanted) {
        witness.stream?.close();
        witness.stream = undefined;
      } else if (!witness.stream || witness.stream.readyState === EventSource.CLOSED) {
        witness.stream = this.#openStream(witness);
      }
    }
  }

  #openStream(witness: Witness): EventSource {
    const fetchNewer = (): void => {
      witness.outrun = witness.loading !== undefined;
      void this.#fetch(witness.url);
    };
    const stream = new EventSource(new URL("events", witness.url));
    stream.onmessage = fetchNewer;
    // A snapshot may have been published before the stream was open.
    stream.onopen = fetchNewer;
    return stream;
  }
}
