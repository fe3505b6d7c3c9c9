import { html, svg, type TemplateResult } from "lit";
import type { Status } from "../../status/verdict.js";

/**
 * A strip of bars, oldest first, where undefined is a grey one. It is one path a colour, not one element a bar, which
 * keeps a thousand rows cheap. `describe` gives a bar's tooltip.
 */
export function bars(
  statuses: (Status | undefined)[],
  label: string,
  describe: (index: number) => string,
): TemplateResult {
  const paths = new Map<string, string>();
  for (const [index, status = "none"] of statuses.entries()) {
    // A bar that is not healthy is also shorter, so that it shows without colour.
    const top = status === "online" || status === "none" ? 0 : status === "offline" ? 5 : 3;
    paths.set(status, `${paths.get(status) ?? ""}M${index}.5 ${top}V10`);
  }
  const point = (event: PointerEvent): void => {
    const strip = event.currentTarget as HTMLElement;
    const { left, width } = strip.getBoundingClientRect();
    const share = (event.clientX - left) / width;
    strip.title = describe(Math.floor((strip.matches(":dir(rtl)") ? 1 - share : share) * statuses.length));
  };
  return html`<span class="bars" part="bars" role="img" aria-label=${label} @pointermove=${point}>
    <svg viewBox="0 0 ${statuses.length} 10" preserveAspectRatio="none">
      ${[...paths].map(([status, path]) => svg`<path class="is-${status}" d=${path}></path>`)}
    </svg>
  </span>`;
}
