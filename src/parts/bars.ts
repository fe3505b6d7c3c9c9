import { html, nothing, svg, type TemplateResult } from "lit";
import type { Bar, BarsView } from "../view/bars.js";

const HEIGHT = 10;
/** However little of its time was observed, this much of a bar has its colour. */
const MIN_COLOURED = 3;
/** A bar that is not healthy starts lower, so that it shows without colour. */
const TOPS: Record<Bar["status"], number> = { none: 0, online: 0, degraded: 2, unknown: 2, maintenance: 2, offline: 4 };

/** One path a colour, not one element a bar, which keeps a thousand rows cheap. */
function pathsOf(items: Bar[]): Map<Bar["status"], string> {
  const paths = new Map<Bar["status"], string>();
  const addStroke = (status: Bar["status"], index: number, from: number, to: number): void => {
    if (from < to) paths.set(status, `${paths.get(status) ?? ""}M${index}.5 ${from}V${to}`);
  };
  for (const [index, { status, share }] of items.entries()) {
    const top = TOPS[status];
    const colourFrom = Math.min(HEIGHT - MIN_COLOURED, Math.round(HEIGHT - (HEIGHT - top) * share));
    addStroke("none", index, top, colourFrom);
    addStroke(status, index, colourFrom, HEIGHT);
  }
  return paths;
}

/** `describe` gives the tooltip of the bar under the pointer. */
export function bars({ bars: items, label, caption }: BarsView, describe: (index: number) => string): TemplateResult {
  const showTooltip = (event: PointerEvent): void => {
    const strip = event.currentTarget as HTMLElement;
    const { left, width } = strip.getBoundingClientRect();
    const fromLeft = (event.clientX - left) / width;
    const fromStart = strip.matches(":dir(rtl)") ? 1 - fromLeft : fromLeft;
    strip.title = describe(Math.floor(fromStart * items.length));
  };
  return html`<span class="bars" part="bars" role="img" aria-label=${label} @pointermove=${showTooltip}>
    <svg viewBox="0 0 ${items.length} ${HEIGHT}" preserveAspectRatio="none">
      ${[...pathsOf(items)].map(([status, path]) => svg`<path class="is-${status}" d=${path}></path>`)}
    </svg>${caption ? html`<span class="caption"><span>${caption.source}</span><b>${caption.uptime}</b></span>` : nothing}
  </span>`;
}
