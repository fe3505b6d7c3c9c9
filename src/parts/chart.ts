import { html, type TemplateResult } from "lit";
import type { ChartView } from "../view/details.js";

const WIDTH = 100;
const HEIGHT = 40;
/** Where 0 ms is, and how far above it the slowest answer is. Both leave room for the width of the line. */
const BASELINE = 38;
const RISE = 34;

/** A check with no answer is a gap in the line, and each unbroken stretch ends in a dot. */
function pathsOf(times: ChartView["times"]): { line: string; area: string; dots: string } {
  const slowest = Math.max(1, ...times.map((ms) => ms ?? 0));
  let line = "";
  let area = "";
  let dots = "";
  for (const [index, ms] of times.entries()) {
    if (ms === null) continue;
    const x = times.length > 1 ? (index / (times.length - 1)) * WIDTH : WIDTH;
    const point = `${x} ${BASELINE - (ms / slowest) * RISE}`;
    const startsStretch = times[index - 1] == null;
    const endsStretch = times[index + 1] == null;
    line += startsStretch ? `M${point}` : `L${point}`;
    if (startsStretch) area += `M${x} ${HEIGHT}`;
    area += `L${point}`;
    if (endsStretch) {
      area += `V${HEIGHT}Z`;
      dots += `M${point}h0`;
    }
  }
  return { line, area, dots };
}

export function chart({ title, range, times }: ChartView): TemplateResult {
  const { line, area, dots } = pathsOf(times);
  return html`<figure class="chart" part="chart">
    <figcaption><span>${title}</span><span>${range}</span></figcaption>
    <svg viewBox="0 0 ${WIDTH} ${HEIGHT}" preserveAspectRatio="none" aria-hidden="true">
      <path class="area" d=${area}></path><path d=${line}></path><path class="dots" d=${dots}></path>
    </svg>
  </figure>`;
}
