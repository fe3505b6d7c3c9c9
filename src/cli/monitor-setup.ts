/** What `check` and `monitor` share. */
import { messageOf, ReadError } from "../base/errors.js";
import { oneLine } from "../base/text.js";
import type { ExecutorOptions } from "../monitor/run/executor.js";
import { DEFAULT_CONCURRENCY } from "../monitor/run/executor.js";
import type { RunOptions } from "../monitor/run/runner.js";
import type { Secrets } from "../system/secrets.js";
import { progress } from "../system/terminal.js";
import type { SharedOptions } from "./monitor-options.js";
import { BAD_CONFIG } from "./monitor-options.js";

export function warn(text: string): void {
  progress("");
  for (const line of text.split("\n")) console.error(`crowd-status: ${oneLine(line)}`);
}

export function runSettings(options: SharedOptions): ExecutorOptions & RunOptions {
  const { verbose, extend = false, concurrency = DEFAULT_CONCURRENCY, fix, autofix = false } = options;
  return { verbose, extend, concurrency, analyze: fix, autofix };
}

/** An error that a user's module throws from a timer or a stray promise must not end the other cases. */
export function surviveStrayErrors(secrets: () => Secrets): void {
  process.on("uncaughtException", (error) => warn(`A stray error was ignored: ${secrets().hide(messageOf(error))}`));
}

function drained(stream: NodeJS.WriteStream): Promise<unknown> {
  return new Promise((resolve) => stream.write("", resolve));
}

/** Runs a command to its exit code, and then exits, since a user's module may have left a timer or a socket open. */
export async function exitAfter(command: () => Promise<number>): Promise<never> {
  const code = await command().catch((error) => {
    if (error instanceof ReadError) warn(error.message);
    else console.error(error);
    return BAD_CONFIG;
  });
  await Promise.all([drained(process.stdout), drained(process.stderr)]);
  return process.exit(code);
}
