import { type CSSResult, css } from "lit";

/** Everything around the rows. */
export const frame: CSSResult = css`
  .header { display: flex; flex-wrap: wrap; align-items: center; gap: 14px 24px; margin-bottom: 8px; }
  .brand { display: flex; flex: 1 1 260px; align-items: center; gap: 14px; }
  .brand img { flex: none; height: 40px; max-width: 120px; object-fit: contain; }
  .title { font-size: 22px; font-weight: 650; line-height: 1.25; letter-spacing: -0.015em; }
  .title a { color: inherit; text-decoration: none; }
  .actions { display: flex; flex-wrap: wrap; gap: 8px; }

  .banner {
    position: relative; display: grid; grid-template-columns: auto 1fr auto; align-items: center; gap: 2px 16px;
    padding: 20px; overflow: hidden;
    border-color: color-mix(in srgb, var(--fill) 32%, var(--card));
    background: color-mix(in srgb, var(--fill) 9%, var(--card));
  }
  .banner .icon { width: 36px; height: 36px; }
  .headline { font-size: 20px; font-weight: 620; line-height: 1.3; letter-spacing: -0.012em; }
  .hint, .when { min-height: 1.45em; color: var(--muted); font-size: 13.5px; font-variant-numeric: tabular-nums; }
  .tally { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  progress { position: absolute; inset: auto 0 0; width: 100%; height: 3px; border: 0; background: none; appearance: none; }
  ::-webkit-progress-bar { background: none; }
  ::-webkit-progress-value { background: var(--fill); }
  ::-moz-progress-bar { background: var(--fill); }
  .remark { padding: 10px 20px; border: 1px dashed var(--muted); border-radius: var(--radius); color: var(--muted); font-size: 13.5px; }

  .notice { display: grid; gap: 4px; padding: 16px 20px; }
  .notice .heading { flex-wrap: wrap; gap: 4px 12px; }
  .kind {
    padding: 2px 10px; border-radius: 99px; color: var(--tone); font-size: 12.5px; font-weight: 600;
    background: color-mix(in srgb, var(--fill) 11%, var(--card));
  }
  .body { white-space: pre-line; }
  .notice > .body, .notice ol { margin-top: 6px; }
  .notice li { position: relative; margin-inline-start: 4px; padding: 0 18px 12px; border-inline-start: 1px solid var(--line); }
  .notice li:last-child { padding-bottom: 0; }
  .notice li::before {
    content: ""; position: absolute; inset-inline-start: -5px; top: 7px; width: 9px; height: 9px;
    border-radius: 50%; background: var(--line);
  }
  .active li:first-child::before { background: var(--fill); }
  .past .notice { border-width: 1px 0 0; border-radius: 0; background: none; }
  .past .notice:first-child { border: 0; }
  .past summary { padding: 12px 20px; border-top: 1px solid var(--line); color: var(--muted); }

  .matrix { overflow-x: auto; }
  table { width: 100%; border-collapse: collapse; font-size: 14px; white-space: nowrap; }
  th, td { padding: 10px 20px; text-align: start; vertical-align: top; }
  th { font-weight: 560; }
  th[scope="col"], td.is-offline bdi { color: var(--muted); }
  tr + tr { border-top: 1px solid var(--line); }
  small { display: block; color: var(--tone); font-size: 12.5px; font-weight: 500; }

  .filters { display: flex; flex-wrap: wrap; gap: 8px; margin-top: 8px; }
  .filters input { flex: 1 1 200px; }
  .chip { border-radius: 99px; }
  .none { padding: 32px; color: var(--muted); text-align: center; }

  .footer, .mirrors, .mirrors ul, .mirrors li { display: flex; flex-wrap: wrap; align-items: center; gap: 10px 18px; }
  .footer { justify-content: space-between; margin-top: 12px; padding-inline: 2px; font-size: 14px; }
  .footer > p { flex: 1 1 260px; }
  .mirrors { flex-basis: 100%; }
  .mirrors li { flex-wrap: nowrap; gap: 6px; min-height: 24px; }
  .mirrors .muted { flex: none; }
  .mirrors .icon { width: 16px; height: 16px; }

  @container (max-width: 560px) {
    /* Room for a headline of two lines, so that the rows below stay where they are. */
    .banner { grid-template-columns: auto 1fr; align-items: start; align-content: center; gap: 0 10px; min-height: 114px; padding: 12px 14px; }
    .banner .icon { width: 24px; height: 24px; }
    .headline { font-size: 17px; line-height: 24px; }
    .when { grid-column: 2; }
    .notice, .remark { padding-inline: 14px; }
  }
`;
