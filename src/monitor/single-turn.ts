import { MINUTE, SECOND } from "../base/time.js";
import type { Config } from "./config/config.js";
import { validityOf } from "./config/config.js";
import type { Tree } from "./model/case.js";
import { Publisher } from "./publish/publisher.js";
import { Recorder } from "./recorder.js";
import type { Executor } from "./run/executor.js";
import { warn } from "../cli/monitor-setup.js";

interface Options {
  file: string;
  data: string;
  validFor?: number;
  config: Config;
  tree: Tree;
  executor: Executor;
}

/** How long to wait for an earlier run that is still using the data folder. */
const PATIENCE = 15 * SECOND;

/** `check --publish`: one turn of a monitor. What cannot be delivered now waits for the next run. */
export async function runAndPublish(
  run: () => Promise<void>,
  { file, data, config, tree, executor: { latest }, ...options }: Options,
): Promise<void> {
  // The folder is taken before the checks, so that runs are recorded in the order in which they looked.
  const recorder = await Recorder.open(data, PATIENCE, config, warn);
  try {
    await run();
    const validFor = validityOf(config, options.validFor);
    recorder.record({ runs: [...latest.values()], cases: tree.cases, latest, standsFor: () => validFor });
    await new Publisher(file).publish({ config, tree, history: recorder.history, validFor });
  } finally {
    await recorder.close(MINUTE, 5 * SECOND);
  }
}
