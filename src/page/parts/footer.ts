import { html, nothing, type TemplateResult } from "lit";
import { linkable } from "../../base/urls.js";
import { toneOf } from "../../view/headline.js";
import type { Language } from "../../view/languages/language.js";
import type { Row } from "../../view/layout.js";
import type { LiveStatus } from "../live/live-status.js";
import { canSave, saveCopy } from "../save-copy.js";
import { statusIcon, symbol } from "./icons.js";

function mirror(row: Row, language: Language): TemplateResult {
  const tone = toneOf(row);
  return html`<li class="is-${tone}">
    ${statusIcon(tone)}<a href=${linkable(row.page.href) ?? nothing} dir="auto">${row.page.name}</a>
    <span class="muted">${row.verdict?.reason === "responding" ? language.say("responding") : language.status(tone)}</span>
  </li>`;
}

export function footer(session: LiveStatus, standalone: boolean): TemplateResult {
  const { mirrors, language } = session;
  const monitors = session.witnesses.snapshots.map(({ name }) => name).join(", ");
  const saves = standalone && canSave();
  const rows = mirrors?.rows ?? [];
  return html`<div class="footer" part="footer">
    ${
      rows.length
        ? html`<div class="mirrors" part="mirrors"><h2>${language.say("mirrors")}</h2><ul>${rows.map((row) => mirror(row, language))}</ul></div>`
        : nothing
    }
    <p class="muted">${session.board.rows.length ? language.say("liveHint") : nothing}
      ${monitors ? language.say("monitors", monitors) : language.say("yourBars")}
      ${session.witnesses.feed ? html`<a href=${session.witnesses.feed}>Atom</a>` : nothing}
      ${saves && !isSecureContext ? language.say("noCache") : nothing}</p>
    ${saves ? html`<button part="button" @click=${() => saveCopy(session)}>${symbol("download")}${language.say("save")}</button>` : nothing}
  </div>`;
}
