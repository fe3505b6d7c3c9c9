/** What `check` and `monitor` share. */
import { messageOf, ReadError } from "../base/errors.js";
import { oneLine } from "../base/text.js";
import { DEFAULT_CONCURRENCY, Executor } from "../monitor/run/executor.js";
import type { RunOptions } from "../monitor/run/runner.js";
import type { Secrets } from "../system/secrets.js";
import { progress } from "../system/terminal.js";
import { BAD_CONFIG, type SharedOptions } from "./monitor-commands.js";

export function warn(text: string): void {
  progress("");
  for (const line of text.split("\n")) console.error(`crowd-status: ${oneLine(line)}`);
}

export function executorFor({ verbose, extend = false, concurrency = DEFAULT_CONCURRENCY }: SharedOptions): Executor {
  return new Executor({ verbose, extend, concurrency });
}

export function runOptions({ fix, autofix = false }: SharedOptions): RunOptions {
  return { analyze: fix, autofix };
}

/** An error that a user's module throws from a timer or a stray promise must not end the other cases. */
export function surviveStrayErrors(secrets: () => Secrets): void {
  process.on("uncaughtException", (error) => warn(`A stray error was ignored: ${secrets().hide(messageOf(error))}`));
}

/** Runs a command to its exit code, and then exits, since a user's module may have left a timer or a socket open. */
export async function exitAfter(command: () => Promise<number>): Promise<never> {
  const code = await command().catch((error) => {
    if (error instanceof ReadError) warn(error.message);
    else console.error(error);
    return BAD_CONFIG;
  });
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write("", resolve))),
  );
  return process.exit(code);
}
