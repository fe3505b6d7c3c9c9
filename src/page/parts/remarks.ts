import { html, nothing, type TemplateResult } from "lit";
import { describeProblem } from "../../fields/problems.js";
import type { LiveStatus } from "../live/live-status.js";

function remark(text: string): TemplateResult {
  return html`<p class="remark" part="remark">${text}</p>`;
}

/** What the visitor should know about the page itself. */
export function remarks({ board: { loaded, error }, language, notifier }: LiveStatus): TemplateResult {
  // A page's own mistake shows in its row.
  const mistakes =
    loaded?.list.problems.filter(({ level, path }) => level === "error" && !path.startsWith("groups")) ?? [];
  return html`
    ${loaded?.copy ? remark(`${language.say(loaded.copy, language.time(loaded.at), language.ago(loaded.at))} ${(loaded.copy === "cached" && error) || ""}`) : nothing}
    ${loaded && !loaded.copy && error ? remark(`${language.say("staleList", language.time(loaded.at))} ${error}`) : nothing}
    ${notifier.blocked ? remark(language.say("notifyBlocked")) : nothing}
    ${
      mistakes.length
        ? html`<details class="remark" part="remark">
            <summary>${language.say("listProblems", mistakes.length)}</summary>
            ${mistakes.slice(0, 20).map((mistake) => html`<p>${describeProblem(mistake)}</p>`)}
          </details>`
        : nothing
    }`;
}
