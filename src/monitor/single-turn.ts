/** `check --publish`: one turn of a monitor, for cron or CI. */

import { MINUTE, SECOND } from "../base/time.js";
import type { Config } from "./config/config.js";
import { validityOf } from "./config/config.js";
import type { History } from "./history/history.js";
import type { Case, Tree } from "./model/case.js";
import { dependenciesOf } from "./model/case.js";
import type { CaseRun, RunToRecord } from "./model/run.js";
import { Publisher } from "./publish/publisher.js";
import { Recorder } from "./recorder.js";
import { holdsBackAlerts } from "./run/dependencies.js";

export interface TurnOptions {
  config: Config;
  tree: Tree;
  /** Where `status.json` goes. */
  file: string;
  /** The data folder. */
  data: string;
  validFor?: number;
  warn(text: string): void;
}

/** How long to wait for an earlier turn that is still using the data folder. */
const PATIENCE = 15 * SECOND;
const DELIVER_FOR = MINUTE;
const RETRY_FOR = 5 * SECOND;

/** A dependency that this turn did not check goes by its recorded verdict. */
function toRecord(runs: CaseRun[], tree: Tree, history: History, standsFor: number): RunToRecord[] {
  const verdicts = new Map(runs.map((run) => [run.case.key, run.verdict]));
  const isDown = ({ key }: Case): boolean => {
    const verdict = verdicts.get(key) ?? history.state(key)?.verdict;
    return verdict !== undefined && holdsBackAlerts(verdict);
  };
  return runs.map((run) => {
    const dependencyDown = run.verdict.status !== "online" && dependenciesOf(run.case, tree.cases).some(isDown);
    return { run, dependencyDown, standsFor };
  });
}

/** Records the runs that `check` makes, alerts and publishes. What cannot be delivered now waits for the next turn. */
export async function takeTurn(check: () => Promise<CaseRun[]>, options: TurnOptions): Promise<void> {
  const { config, tree, file, data, warn } = options;
  const validFor = validityOf(config, options.validFor);
  // The folder is taken before the checks, so that turns are recorded in the order in which they looked.
  const recorder = await Recorder.open(data, PATIENCE, config, warn);
  const { history } = recorder;
  try {
    recorder.record(toRecord(await check(), tree, history, validFor), tree);
    await new Publisher(file).publish({ config, tree, history, validFor });
  } finally {
    await recorder.close(DELIVER_FOR, RETRY_FOR);
  }
}
