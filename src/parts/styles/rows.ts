import { type CSSResult, css } from "lit";

/** A closed row has one height whatever it shows, so that nothing moves as verdicts arrive. */
export const rows: CSSResult = css`
  .count { flex: none; margin-inline-start: auto; color: var(--muted); font-size: 13.5px; }
  .dashboard-list { --row: 64px; overflow: hidden; }
  .dashboard-list > li { min-height: var(--row); content-visibility: auto; contain-intrinsic-size: auto var(--row); }
  /* A row that is not drawn yet. Laying out a thousand at once would freeze the page. */
  .dashboard-list > li:empty { display: none; }
  .dashboard-list > li:not([hidden]) ~ li { border-top: 1px solid var(--line); }
  .dashboard-list summary {
    display: grid; grid-template: "icon label bars state chevron" 1fr "icon label bars ms chevron" 1fr / 20px 1fr min(38%, 270px) 6.9em 18px;
    align-items: center; column-gap: 14px; height: var(--row); padding: 11px 20px;
    border-radius: calc(var(--radius) - 1px); outline-offset: -2px;
  }
  .dashboard-list summary::-webkit-details-marker { display: none; }
  .dashboard-list details:has(summary:hover) { background: color-mix(in srgb, var(--text) 2.5%, var(--card)); }
  summary .icon { grid-area: icon; }
  .label { grid-area: label; }
  .name, .reason { display: block; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .name { font-weight: 560; }
  .dashboard-location { color: var(--muted); font-weight: 400; }
  .reason, .ms { height: 19px; color: var(--muted); font-size: 13px; }
  .is-offline .reason, .is-degraded .reason { color: var(--tone); }
  .state, .ms { text-align: end; white-space: nowrap; }
  .state { grid-area: state; color: var(--tone); font-size: 14px; font-weight: 560; }
  .ms { grid-area: ms; font-variant-numeric: tabular-nums; }
  .chevron { grid-area: chevron; color: var(--muted); }
  [open] .chevron { rotate: 180deg; }

  .bars { grid-area: bars; }
  .bars svg { width: 100%; height: 22px; stroke-linecap: butt; shape-rendering: crispEdges; }
  .bars path { stroke: var(--fill); stroke-width: 0.66; }
  .caption { display: flex; justify-content: space-between; gap: 8px; margin-top: 2px; color: var(--muted); font-size: 12px; white-space: nowrap; }
  .caption span { overflow: hidden; text-overflow: ellipsis; }
  .caption b { flex: none; font-weight: 560; }
  .bars:dir(rtl) svg, .chart:dir(rtl) svg { scale: -1 1; }

  .details { display: grid; gap: 14px; padding: 4px 20px 20px; padding-inline-start: 54px; font-size: 14px; }
  dl { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: 6px 24px; }
  dt, figcaption { color: var(--muted); }
  figcaption { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 12px; font-size: 13px; }
  .chart svg { width: 100%; height: 72px; margin-top: 6px; overflow: visible; border-bottom: 1px solid var(--line); }
  .chart path { stroke: var(--accent); stroke-width: 1.5; vector-effect: non-scaling-stroke; }
  .chart .dots { stroke-width: 6; }
  .chart .area { fill: var(--accent); opacity: 0.1; stroke: none; }

  @container (max-width: 560px) {
    .dashboard-list { --row: 86px; }
    .dashboard-list summary {
      grid-template: "icon name state" 22px "icon reason ms" 20px "chevron bars bars" 1fr / 20px 1fr auto;
      column-gap: 10px; padding-inline: 14px;
    }
    .label { display: contents; }
    .name { grid-area: name; }
    .reason { grid-area: reason; }
    summary .icon { align-self: start; margin-top: 1px; }
    .bars, .chevron { align-self: end; }
    details:not(.is-online) .reason { grid-column-end: -1; }
    details:not(.is-online) .ms { display: none; }
    .bars { display: flex; align-items: center; gap: 8px; }
    .bars svg { flex: 1; height: 15px; shape-rendering: auto; }
    .caption { margin: 0; line-height: 15px; }
    .caption span { display: none; }
    .caption b { min-width: 4.2em; text-align: end; }
    .details { padding-inline: 14px; }
    dl { grid-template-columns: 1fr; gap: 0; }
    dd + dt { margin-top: 8px; }
  }
`;
