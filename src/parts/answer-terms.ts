/** The names by which the element and the service worker know the answer that `build` writes into `index.html`. */

export const ANSWER_CLASS = "crowd-answer";
/** The answer has this class for as long as its statuses may be shown as the present ones. */
export const CURRENT_CLASS = "is-current";
/** When its statuses expire. An answer without it is never current. */
export const UNTIL_ATTRIBUTE = "data-until";
/** On the `style` that holds the shared styles, so that a first visit need not load them twice. */
export const SHARED_ATTRIBUTE = "data-crowd-style";

/** Nested in the answer's class, the element's styles reach nothing else of the owner's. */
export function nestedInAnswer(css: string): string {
  return `.${ANSWER_CLASS}{${css.replace(":host", "&")}}`;
}

export function takenFromAnswer(css: string): string {
  return css.slice(css.indexOf("{") + 1, css.lastIndexOf("}")).replace("&", ":host");
}
