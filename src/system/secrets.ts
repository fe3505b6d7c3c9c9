import { unescape as percentDecode } from "node:querystring";
import { isRecord, isScalar } from "../base/values.js";

const MASK = "***";
/** Keys whose values are never shown. */
const SECRET_KEY =
  /pass(word|phrase|wd)|^pass$|secret|token|api.?key|private.?key|credential|^auth(orization)?$|cookie|^headers$|^body$|hook/i;
const PLAIN_HEADER = /^(accept.*|content-type|cache-control|user-agent|host|origin)$/i;
/** Masking anything shorter wherever it occurs would garble ordinary text. Its own field is still masked. */
const MIN_LENGTH = 4;
const MAX_DEPTH = 12;

/** Hides the password and the query's values of every URL in a text. */
function maskURLs(text: string): string {
  if (!text.includes("://")) return text;
  return text.replace(/:\/\/[^\s"<>]+/g, (url) =>
    url.replace(/^:\/\/[^/?#]*@/, `://${MASK}@`).replace(/([?&][^=&#]*=)[^&#]+/g, `$1${MASK}`),
  );
}

/** Values that must reach no output, and the means to keep them out. A case has its own, on top of the config's. */
export class Secrets {
  readonly #parent?: Secrets;
  /** Longest first, so that no part of a longer one is left. */
  #values: string[] = [];

  constructor(parent?: Secrets) {
    this.#parent = parent;
  }

  add(value: unknown): void {
    const text = isScalar(value) && typeof value !== "boolean" ? String(value).trim() : "";
    if (text.length < MIN_LENGTH) return;
    const forms = [text, encodeURIComponent(Buffer.from(text).toString()), JSON.stringify(text).slice(1, -1)];
    this.#values = [...new Set([...this.#values, ...forms])].sort((a, b) => b.length - a.length);
  }

  /** A user's name and password, as they appear in a Basic header too. */
  addLogin(user: string, password: string): void {
    this.add(password || user);
    this.add(Buffer.from(`${user}:${password}`).toString("base64"));
  }

  /** Finds the secrets in a part of the config: under telling keys, inside URLs, and after flags such as `--password`. */
  collect(value: unknown, secret = false, depth = 0): void {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) {
      const isFlag = (item: unknown): boolean =>
        /^--?[\w-]+$/.test(String(item)) && SECRET_KEY.test(String(item).replace(/^-+/, ""));
      for (const [index, item] of value.entries())
        this.collect(item, secret || (index > 0 && isFlag(value[index - 1])), depth + 1);
    } else if (isRecord(value)) {
      // A proxy may be written without a scheme.
      if (typeof value.proxy === "string") this.#collectInText(value.proxy.replace(/^(?!\w+:\/\/)/, "http://"));
      for (const [key, item] of Object.entries(value))
        this.collect(item, secret ? !PLAIN_HEADER.test(key) : SECRET_KEY.test(key), depth + 1);
    } else if (secret) {
      this.add(value);
      this.add(/^(?:Bearer|Basic|Token) (\S+)$/i.exec(String(value))?.[1]);
    } else if (typeof value === "string") this.#collectInText(value);
  }

  #collectInText(text: string): void {
    const [, user, password = ""] = /:\/\/([^/?#:@\s]*)(?::([^/?#\s]*))?@/.exec(text) ?? [];
    if (user !== undefined && !/^ssh:/.test(text)) this.addLogin(percentDecode(user), percentDecode(password));
    for (const [, key = "", value] of text.matchAll(/(?:[?&]|(?:^|\s)--?)([\w-]+)[= ]([^&#\s]+)/g)) {
      if (SECRET_KEY.test(key) || /^(key|sig|signature)$/i.test(key)) this.add(value);
    }
  }

  hide(text: string): string {
    const own = this.#values.reduce((rest, secret) => rest.replaceAll(secret, MASK), text);
    return this.#parent ? this.#parent.hide(own) : maskURLs(own);
  }

  /** A copy of any value that is safe to show, and to turn into JSON. */
  hideIn(value: unknown, depth = 0): unknown {
    if (typeof value === "string") return this.hide(value);
    if (typeof value === "bigint" || typeof value === "function")
      return typeof value === "bigint" ? String(value) : "[function]";
    if (typeof value !== "object" || value === null || value instanceof Date) return value;
    if (depth > MAX_DEPTH) return "…";
    if (Array.isArray(value)) return value.map((item) => this.hideIn(item, depth + 1));
    const mask = (item: unknown): unknown =>
      isRecord(item) ? Object.fromEntries(Object.keys(item).map((key) => [key, MASK])) : MASK;
    return Object.fromEntries(
      Object.entries(value).map(([key, item]) => [
        key,
        SECRET_KEY.test(key) ? mask(item) : this.hideIn(item, depth + 1),
      ]),
    );
  }
}
