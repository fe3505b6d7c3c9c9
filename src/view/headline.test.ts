import fc from "fast-check";
import { expect, test } from "vitest";
import { normaliseList } from "../list/read.js";
import { STATUSES } from "../status/verdict.js";
import { headlineOf } from "./headline.js";
import { en } from "./languages/en.js";
import { LANGUAGES, Language } from "./languages/language.js";

const english = new Language("en", {}, []);

test("all is well only when there are pages and every one is online", () => {
  const truthful = (statuses, connected) => {
    const list = normaliseList([{ pages: statuses.map(() => ({ url: "https://a.test" })) }]);
    const rows = list.pages.map((page, index) => ({ page, shown: statuses[index] && { status: statuses[index] } }));
    const well = connected && rows.length > 0 && statuses.every((status) => status === "online");
    return (headlineOf({ list, rows }, english, connected).tone === "online") === well;
  };
  const statuses = fc.array(fc.constantFrom(undefined, "online", "online", ...STATUSES), { maxLength: 4 });
  fc.assert(fc.property(statuses, fc.boolean(), truthful), { seed: 1, numRuns: 500 });
});

test.each(Object.keys(LANGUAGES))("the strings of %s have the same placeholders as the English ones", (code) => {
  const placeholders = (strings) =>
    Object.keys(en).map((key) => [key, [...new Set(strings[key].match(/\{\d\}/g))].sort()]);
  expect(placeholders(LANGUAGES[code])).toEqual(placeholders(en));
});
