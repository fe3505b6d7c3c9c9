import { html, nothing, type TemplateResult } from "lit";
import type { Language } from "../../view/languages/language.js";

/** Response times, oldest first. A check with no answer is a gap in the line. */
export function chart(
  times: (number | undefined)[],
  caption: string,
  language: Language,
): TemplateResult | typeof nothing {
  const known = times.filter((ms) => ms !== undefined);
  if (!known.length) return nothing;
  const [least, most] = [Math.min(...known), Math.max(...known)];
  const x = (index: number): number => (times.length > 1 ? (index / (times.length - 1)) * 100 : 100);
  const y = (ms: number): number => 38 - (ms / Math.max(most, 1)) * 34;
  let [line, area, dots] = ["", "", ""];
  for (const [index, ms] of times.entries()) {
    if (ms === undefined) continue;
    const point = `${x(index)} ${y(ms)}`;
    const [starts, ends] = [times[index - 1] === undefined, times[index + 1] === undefined];
    line += `${starts ? "M" : "L"}${point}`;
    area += `${starts ? `M${x(index)} 40` : ""}L${point}${ends ? "V40Z" : ""}`;
    if (ends) dots += `M${point}h0`;
  }
  const range = least === most ? language.ms(most) : language.say("chart", language.ms(least), language.ms(most));
  return html`<figure class="chart" part="chart">
    <figcaption><span>${language.say("responseTime")} · ${caption}</span><span>${range}</span></figcaption>
    <svg viewBox="0 0 100 40" preserveAspectRatio="none" aria-hidden="true">
      <path class="area" d=${area}></path><path d=${line}></path><path class="dots" d=${dots}></path>
    </svg>
  </figure>`;
}
