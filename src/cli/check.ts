import { ReadError } from "../base/errors.js";
import { didYouMean } from "../base/names.js";
import { loadConfig } from "../monitor/config/load.js";
import type { Case, Tree } from "../monitor/model/case.js";
import { select } from "../monitor/model/select.js";
import { type ReportFormat, reportText } from "../monitor/reports/index.js";
import { Runner } from "../monitor/run/runner.js";
import { progress } from "../system/terminal.js";
import type { SharedOptions } from "./monitor-commands.js";
import { executorFor, exitAfter, runOptions, surviveStrayErrors, warn } from "./monitor-setup.js";

interface Options extends SharedOptions {
  path?: string[];
  tag?: string[];
  format: ReportFormat;
  exitZero?: boolean;
  publish?: string;
  testAlerts?: boolean;
}

const EXIT_CODES = ["OK", "WARN", "ERROR", "NODATA"];

function chosen({ cases, nodes }: Tree, { path: paths = [], tag: tags = [] }: Options): Case[] {
  const selected = select(cases, { paths, tags });
  if (selected.length) return selected;
  if (!cases.length) throw new ReadError("The config has no cases");
  const known = new Set(cases.flatMap((item) => item.tags));
  const tag = tags.find((tag) => !known.has(tag));
  throw new ReadError(
    `No case matches${tag ? didYouMean(tag, known) : paths[0] ? didYouMean(paths[0], nodes.keys()) : ""}`,
  );
}

export function check(input: string | undefined, options: Options): Promise<never> {
  return exitAfter(async () => {
    const config = await loadConfig(input, { baseURL: options.baseUrl, name: options.name });
    for (const warning of config.warnings) warn(warning);
    surviveStrayErrors(() => config.secrets);
    if (options.testAlerts) return (await import("../monitor/delivery/test-alerts.js")).testAlerts(config);
    const tree = await config.liveTree.tree();
    const executor = executorFor(options);
    // Commands run in process groups of their own, which Ctrl-C does not reach.
    for (const [signal, code] of [
      ["SIGINT", 130],
      ["SIGTERM", 143],
    ] as const) {
      process.once(signal, () => {
        executor.stop();
        process.exit(code);
      });
    }
    const runner = new Runner(executor, chosen(tree, options), tree.nodes, runOptions(options));
    runner.on("step", (done, total) => progress(`Checking… ${done} of ${total}`));
    const run = async (): Promise<void> => {
      await runner.start();
      progress("");
      console.log(reportText(runner.report(options.format)));
    };
    if (options.publish)
      await (await import("../monitor/single-turn.js")).runAndPublish(run, {
        ...options,
        file: options.publish,
        config,
        tree,
        executor,
      });
    else await run();
    return options.exitZero ? 0 : EXIT_CODES.indexOf(runner.report("status").status);
  });
}
