import type { WitnessedPage } from "../page/live/witnesses.js";
import { REASONS, type Reason } from "../status/verdict.js";
import type { Language } from "./languages/language.js";
import type { Row } from "./layout.js";

/** A witness's reason: translated if the page has the same one, and otherwise in the monitor's words. */
export function reasonOf({ page: { reason, detail, message } }: WitnessedPage, language: Language): string {
  const known = Object.hasOwn(REASONS, reason) && Boolean(detail) === REASONS[reason as Reason].includes("{0}");
  return known ? language.reason({ reason: reason as Reason, detail }) : message;
}

export function ageOf({ page, snapshot }: WitnessedPage, language: Language): string {
  return language.ago(Date.parse(page.checkedAt ?? snapshot.createdAt));
}

/** A row's status in one line, with what the witnesses add to it. */
export function explanation({ verdict, shown, views: [any] = [] }: Row, language: Language): string | undefined {
  const own = verdict && language.reason(verdict);
  const [first] = shown?.majority ?? [];
  if (!shown?.note || !first)
    return (
      own ??
      (shown &&
        any &&
        (any.fresh ? reasonOf(any, language) : language.say("expired", any.witness, ageOf(any, language))))
    );
  const names = shown.majority.map(({ witness }) => witness).join(", ");
  if (shown.note === "theirs")
    return language.say("seenFrom", reasonOf(first, language), names, ageOf(first, language));
  if (shown.note === "onlyYou")
    return language.say("onlyYou", shown.voters, shown.majority.length, ageOf(first, language));
  return `${language.say(shown.note, names)} · ${own}`;
}
