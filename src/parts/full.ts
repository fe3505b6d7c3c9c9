import { html, nothing, type TemplateResult } from "lit";
import type { FullView } from "../view/full.js";
import { type FilterActions, filters } from "./filters.js";
import { type FooterActions, footer } from "./footer.js";
import { banner, type HeaderActions, header } from "./header.js";
import { matrix } from "./matrix.js";
import { notice, pastNotices } from "./notices.js";
import { remarks } from "./remarks.js";

export type Actions = HeaderActions & FilterActions & FooterActions;

/** Every part, in order. `groups` comes drawn, since a `GroupList` keeps its rows from one drawing to the next. */
export function full(view: FullView, groups: TemplateResult, standalone: boolean, actions: Actions): TemplateResult {
  return html`${header(view.header, standalone, actions)}
    ${banner(view.banner, actions.checkHere)}
    ${remarks(view.remarks)}
    ${view.notices.map(notice)}
    ${view.filters ? filters(view.filters, actions) : nothing}
    ${groups}
    ${view.matrices.map(matrix)}
    ${view.past ? pastNotices(view.past) : nothing}
    ${view.footer ? footer(view.footer, actions) : nothing}`;
}
