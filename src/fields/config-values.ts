/** Readers for the values that only the monitor's config has. `list/values.ts` has the rest. */

import { quote } from "../base/text.js";
import { SECOND } from "../base/time.js";
import { isHTTP, parseURL } from "../base/urls.js";
import type { Read, Shape } from "./fields.js";
import { readFields } from "./fields.js";
import type { JsonSchema } from "./json-schema.js";
import { objectSchema, schemaOf } from "./json-schema.js";
import { describeProblem, Place } from "./problems.js";
import type { Reader } from "./values.js";
import { duration, quantity, refuse, scalar, text, textsByName } from "./values.js";

const NUMBER_OR_TEXT = { type: ["number", "string"] };

/** Gives a reader its JSON Schema. */
export function described<T>(schema: JsonSchema, read: Reader<T>): Reader<T> {
  return Object.assign((raw: unknown) => read(raw), { schema });
}

/** An object inside a field. Its first mistake is the field's. */
export function nested<S extends Shape>(shape: S): Reader<Read<S>> {
  return described(objectSchema(shape), (raw) => {
    const place = new Place();
    const fields = readFields(shape, raw, place, "error");
    return place.problems[0] ? refuse(describeProblem(place.problems[0])) : fields;
  });
}

export function oneOrMany<T>(read: Reader<T>): Reader<T[]> {
  const one = schemaOf(read);
  return described({ anyOf: [one, { type: "array", items: one }] }, (raw) => [raw].flat().map(read));
}

/** Lets `none` or `false` switch off what would be inherited. */
export function orNone<T>(read: Reader<T>): Reader<T | null> {
  return described({ anyOf: [schemaOf(read), { enum: ["none", false] }] }, (raw) =>
    raw === false || (typeof raw === "string" && /^\s*none\s*$/i.test(raw)) ? null : read(raw),
  );
}

export function required<T>(value: T | undefined, key: string): T {
  return value ?? refuse(`"${key}" is missing`);
}

/** Text with its spaces kept, as a password or a body needs. */
export const exactText: Reader<string> = described({ type: ["string", "number"] }, (raw) => String(scalar(raw)));

export function wholeNumber(least: number, most: number = Number.MAX_SAFE_INTEGER): Reader<number> {
  return described(NUMBER_OR_TEXT, (raw) => {
    const [amount, unit] = quantity(raw, String(least));
    const fits = !unit && Number.isInteger(amount) && amount >= least && amount <= most;
    return fits
      ? amount
      : refuse(
          `must be a whole number from ${least}${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ""}, not ${quote(raw)}`,
        );
  });
}

export const port: Reader<number> = wholeNumber(1, 65_535);

/** A length of time of any size, in milliseconds, where a bare number counts in `bareUnit`. */
export function span(bareUnit: number = SECOND): Reader<number> {
  return described(NUMBER_OR_TEXT, (raw) => duration(raw, bareUnit));
}

/** Bytes. `MB` is a power of 1000; `MiB` and `M` are powers of 1024. */
export const size: Reader<number> = described(NUMBER_OR_TEXT, (raw) => {
  const [amount, unit] = quantity(raw, '"100 MiB"');
  const [, prefix = "", suffix] =
    /^([kmgtp]?)(i?b|i|bytes?|)$/.exec(unit) ??
    refuse(`${quote(raw)} has an unknown unit: use B, kB, MiB, GiB and so on`);
  return amount * (suffix === "b" ? 1000 : 1024) ** (prefix ? "kmgtp".indexOf(prefix) + 1 : 0);
});

/** A number, or a percentage as a fraction. */
export const ratio: Reader<number> = described(NUMBER_OR_TEXT, (raw) => {
  const [amount, unit] = quantity(raw, '0.1 or "10%"');
  return unit === "%" ? amount / 100 : unit ? refuse(`must be like 0.1 or "10%", not ${quote(raw)}`) : amount;
});

export const fraction: Reader<number> = described(NUMBER_OR_TEXT, (raw) =>
  ratio(raw) <= 1 ? ratio(raw) : refuse(`must be at most 1. For a percentage, write it like "10%"`),
);

/** The message never repeats the value, which may be a secret. */
export const httpURL: Reader<string> = described({ type: "string" }, (raw) => {
  const href = parseURL(text(raw))?.href;
  return href && isHTTP(href) ? text(raw) : refuse("must be a URL that starts with https:// or http://");
});

export const headers: Reader<Record<string, string>> = described(schemaOf(textsByName), (raw) => {
  const given = textsByName(raw);
  const bad = Object.entries(given).find(
    ([name, value]) => !/^[\w!#$%&'*+.^`|~-]+$/.test(name) || /[^\t -~\x80-\xff]/.test(value),
  );
  return bad ? refuse(`${quote(bad[0])} has a character that a header cannot hold`) : given;
});

export const timezone: Reader<string> = described({ type: "string" }, (raw) => {
  try {
    return new Intl.DateTimeFormat("en", { timeZone: text(raw) }).resolvedOptions().timeZone;
  } catch {
    return refuse(`${quote(raw)} is not a time zone such as "Europe/Berlin"`);
  }
});

/** A program and its arguments. Text is split at spaces outside quotes; no shell ever sees it. */
export const commandLine: Reader<string[]> = described({ type: ["string", "array"] }, (raw) => {
  if (Array.isArray(raw)) return raw.length ? raw.map(exactText) : refuse("is empty");
  const word = /(?:"[^"]*"|'[^']*'|[^\s"'])+/g;
  if (text(raw).replace(word, "").trim()) refuse("has a quote that is not closed");
  const words = text(raw).match(word) ?? [];
  if (words.some((item) => /^(\|\|?|&&|;|[12]?>>?|<)$/.test(item)))
    refuse('is not run by a shell. For pipes, write [sh, -c, "…"]');
  return words.map((item) => item.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
});
