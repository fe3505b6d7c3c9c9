import { expect, test } from "vitest";
import { en } from "./en.js";
import { LANGUAGES } from "./language.js";

test.each(Object.keys(LANGUAGES))("the strings of %s have the same placeholders as the English ones", (code) => {
  const placeholders = (strings) =>
    Object.keys(en).map((key) => [key, [...new Set(strings[key].match(/\{\d\}/g))].sort()]);
  expect(placeholders(LANGUAGES[code])).toEqual(placeholders(en));
});
