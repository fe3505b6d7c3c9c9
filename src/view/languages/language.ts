import { DAY, HOUR, MINUTE, SECOND } from "../../base/time.js";
import { fillTemplate, type Status, type Verdict } from "../../status/verdict.js";
import { de } from "./de.js";
import { en, type Strings } from "./en.js";
import { es } from "./es.js";
import { fr } from "./fr.js";

export const LANGUAGES: Record<string, Strings> = { en, de, fr, es };
const RIGHT_TO_LEFT = ["ar", "he", "fa", "ur", "ps", "yi", "dv", "ckb"];

function baseOf(tag: string): string {
  return tag.toLowerCase().split(/[-_]/)[0] as string;
}

function validLocale(tag: string): string | undefined {
  try {
    return Intl.getCanonicalLocales(tag.replace("_", "-"))[0];
  } catch {
    return undefined;
  }
}

/** Makes a key such as `statusOnline`. */
export function keyOf<P extends string, W extends string>(prefix: P, word: W): `${P}${Capitalize<W>}` {
  return `${prefix}${word.charAt(0).toUpperCase()}${word.slice(1)}` as `${P}${Capitalize<W>}`;
}

/** The page's words, numbers and dates in one language. */
export class Language {
  readonly locale: string;
  readonly direction: "ltr" | "rtl";
  readonly #strings: Strings;
  readonly #plurals: Intl.PluralRules;
  readonly #relative: Intl.RelativeTimeFormat;
  readonly #numbers: Intl.NumberFormat;

  /** The owner's choice stands even without built-in strings, since `overrides` may supply them. */
  constructor(chosen: string | undefined, overrides: Record<string, string>, preferred: readonly string[]) {
    const tag = chosen || preferred.find((tag) => Object.hasOwn(LANGUAGES, baseOf(tag)));
    this.locale = validLocale(tag ?? "") ?? "en";
    this.direction = RIGHT_TO_LEFT.includes(baseOf(this.locale)) ? "rtl" : "ltr";
    this.#strings = { ...(LANGUAGES[baseOf(this.locale)] ?? en), ...overrides };
    this.#plurals = new Intl.PluralRules(this.locale);
    this.#relative = new Intl.RelativeTimeFormat(this.locale, { style: "short", numeric: "auto" });
    this.#numbers = new Intl.NumberFormat(this.locale);
  }

  say(key: keyof Strings, ...values: (string | number | undefined)[]): string {
    const [one = "", other = one] = this.#strings[key].split("|");
    const [count] = values;
    // Some languages use their singular for 21 too, but a string such as "The service is up" means just one.
    const isPlural = typeof count === "number" && (count > 1 || this.#plurals.select(count) !== "one");
    const texts = values.map((value) => (typeof value === "number" ? this.number(value) : value));
    return fillTemplate(isPlural ? other : one, ...texts);
  }

  status(status: Status | "checking"): string {
    return this.say(keyOf("status", status));
  }

  reason({ reason, detail }: Pick<Verdict, "reason" | "detail">): string {
    return this.say(reason, detail);
  }

  number(value: number): string {
    return this.#numbers.format(value);
  }

  percent(value: number): string {
    return `${this.number(value)}\u00a0%`;
  }

  /** A UTC day. */
  day(time: number): string {
    return new Intl.DateTimeFormat(this.locale, { dateStyle: "medium", timeZone: "UTC" }).format(time);
  }

  ms(value: number): string {
    return `${this.number(value)}\u00a0ms`;
  }

  /** A moment in the visitor's zone, which it names. */
  time(time: number, now: number): string {
    return this.#timeFormat(time, now).format(time);
  }

  period(start: number, end: number, now: number): string {
    const format = this.#timeFormat(start, now);
    // Across a change of the clocks, a range would give both ends the same zone name.
    const sameOffset = new Date(start).getTimezoneOffset() === new Date(end).getTimezoneOffset();
    return sameOffset ? format.formatRange(start, end) : `${format.format(start)} – ${format.format(end)}`;
  }

  ago(time: number, now: number): string {
    const age = Math.max(0, now - time);
    if (age < MINUTE) return this.#relative.format(-Math.floor(age / SECOND), "second");
    if (age < HOUR) return this.#relative.format(-Math.floor(age / MINUTE), "minute");
    if (age < 2 * DAY) return this.#relative.format(-Math.floor(age / HOUR), "hour");
    return this.#relative.format(-Math.floor(age / DAY), "day");
  }

  #timeFormat(time: number, now: number): Intl.DateTimeFormat {
    const isThisYear = new Date(time).getFullYear() === new Date(now).getFullYear();
    return new Intl.DateTimeFormat(this.locale, {
      year: isThisYear ? undefined : "numeric",
      month: "short",
      day: "numeric",
      hour: "numeric",
      minute: "2-digit",
      timeZoneName: "short",
    });
  }
}
