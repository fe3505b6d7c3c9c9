import { barText } from "../view/bars.js";
import { detailsView } from "../view/details.js";
import { rowView } from "../view/row.js";
import { samplesOf } from "./live/history.js";
import type { LiveStatus } from "./live/live-status.js";
import type { RowSource } from "./row-item.js";

/** Computes a row's data from the live state, at the moment when a part asks for it. */
export function rowSource(live: LiveStatus): RowSource {
  return {
    row(key) {
      const row = live.row(key);
      return row && rowView(row, samplesOf(row.page), live.viewer());
    },
    details(key) {
      const row = live.row(key);
      return row && detailsView(row, samplesOf(row.page), live.viewer());
    },
    barText(key, index) {
      const row = live.row(key);
      return row && barText(row, samplesOf(row.page), index, live.viewer());
    },
  };
}
