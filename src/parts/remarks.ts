import { html, nothing, type TemplateResult } from "lit";
import type { RemarksView } from "../view/remarks.js";

function mistakeList({ summary, lines }: NonNullable<RemarksView["mistakes"]>): TemplateResult {
  return html`<details class="remark" part="remark">
    <summary>${summary}</summary>
    ${lines.map((line) => html`<p>${line}</p>`)}
  </details>`;
}

export function remarks({ texts, mistakes }: RemarksView): TemplateResult {
  return html`
    ${texts.map((text) => html`<p class="remark" part="remark">${text}</p>`)}
    ${mistakes ? mistakeList(mistakes) : nothing}`;
}
