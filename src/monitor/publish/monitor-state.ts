import type { Config } from "../config/config.js";
import type { History } from "../history/history.js";
import type { Tree } from "../model/case.js";

/** Everything that the monitor knows at one moment. */
export interface MonitorState {
  config: Config;
  tree: Tree;
  history: History;
  /** Milliseconds for which a snapshot is valid. */
  validFor: number;
}
