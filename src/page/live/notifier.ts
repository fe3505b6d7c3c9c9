import { StoredValue } from "../../probes/storage.js";

const MAX_LINES = 5;

/** Browser notifications, for a visitor who has asked for them. */
export class Notifier {
  /** The visitor asked, and the browser refused. */
  blocked = false;
  readonly #stored = new StoredValue("notify");
  readonly #site: string;
  #wanted: boolean;

  constructor(site: string) {
    this.#site = site;
    this.#wanted = this.#stored.read()[site] === true;
  }

  get available(): boolean {
    return isSecureContext && "Notification" in window;
  }

  get on(): boolean {
    return this.#wanted && this.available && Notification.permission === "granted";
  }

  async toggle(): Promise<void> {
    const asking = !this.on;
    this.#wanted = asking && (await Notification.requestPermission()) === "granted";
    this.blocked = asking && !this.#wanted;
    this.#stored.write({ ...this.#stored.read(), [this.#site]: this.#wanted || undefined });
  }

  async send(title: string, lines: string[]): Promise<void> {
    if (!this.on || !lines.length) return;
    const body = [...lines.slice(0, MAX_LINES), ...(lines.length > MAX_LINES ? ["…"] : [])].join("\n");
    try {
      new Notification(title, { body });
    } catch {
      // Phones show notifications only through a service worker.
      await (await navigator.serviceWorker?.getRegistration())?.showNotification(title, { body });
    }
  }
}
