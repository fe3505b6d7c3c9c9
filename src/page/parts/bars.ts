import { html, svg, type TemplateResult } from "lit";
import type { Status } from "../../status/verdict.js";

export interface Bar {
  status: Status;
  /** How much of its time was observed. The rest is grey. Default 1. */
  share?: number;
}

/**
 * A strip of bars, oldest first, where undefined is a grey one. It is one path a colour, not one element a bar, which
 * keeps a thousand rows cheap. `describe` gives a bar's tooltip.
 */
export function bars(
  items: (Bar | undefined)[],
  label: string,
  describe: (index: number) => string,
  caption?: TemplateResult,
): TemplateResult {
  const paths = new Map<string, string>();
  const draw = (colour: string, index: number, from: number, to: number): unknown =>
    from < to && paths.set(colour, `${paths.get(colour) ?? ""}M${index}.5 ${from}V${to}`);
  for (const [index, { status, share = 1 } = { status: "none" }] of items.entries()) {
    // A bar that is not healthy is also shorter, so that it shows without colour.
    const top = status === "online" || status === "none" ? 0 : status === "offline" ? 4 : 2;
    const filled = Math.min(7, Math.round(10 - (10 - top) * share));
    draw("none", index, top, filled);
    draw(status, index, filled, 10);
  }
  const point = (event: PointerEvent): void => {
    const strip = event.currentTarget as HTMLElement;
    const { left, width } = strip.getBoundingClientRect();
    const share = (event.clientX - left) / width;
    strip.title = describe(Math.floor((strip.matches(":dir(rtl)") ? 1 - share : share) * items.length));
  };
  return html`<span class="bars" part="bars" role="img" aria-label=${label} @pointermove=${point}>
    <svg viewBox="0 0 ${items.length} 10" preserveAspectRatio="none">
      ${[...paths].map(([status, path]) => svg`<path class="is-${status}" d=${path}></path>`)}
    </svg>${caption}
  </span>`;
}
