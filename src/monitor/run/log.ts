import { inspect } from "node:util";
import type { Secrets } from "../../system/secrets.js";
import type { LogType } from "../model/test.js";

export type Phase = "test" | "analyze" | "repair";

type Levels = Partial<Record<LogType | "ANALYZE" | "REPAIR", number>>;

const COMMANDS: Levels = { PROCESS: 2, EXITCODE: 2, STDERR: 3, STDOUT: 3 };

/** The verbosity from which each kind of line is shown. Any other kind needs the highest. */
const LEVELS: Record<Phase, Levels> = {
  test: { RESULT: 1, REQUEST: 2, STATUS: 2, DATA: 3, RESPONSE: 3, RETURN: 3, VALIDATE: 4, ...COMMANDS },
  analyze: { ANALYZE: 5, PROCESS: 5, EXITCODE: 5, STDERR: 6, STDOUT: 7 },
  repair: { REPAIR: 1, ...COMMANDS },
};
/** What `extend` raises the verbosity to, where something went wrong. */
const EXTENDED: Record<Phase, number> = { test: 4, analyze: 6, repair: 4 };

const MAX_VERBOSITY = 8;
const MAX_LINES = 200;
const MAX_LENGTH = 2000;

export interface Verbosity {
  verbose: number;
  extend: boolean;
}

/** The lines of one test, analysis or repair. Secrets are taken out as each is added. */
export class Log {
  readonly #lines: [level: number, text: string][] = [];
  readonly #phase: Phase;
  readonly #verbosity: Verbosity;
  readonly #secrets: Secrets;

  constructor(phase: Phase, verbosity: Verbosity, secrets: Secrets) {
    this.#phase = phase;
    this.#verbosity = verbosity;
    this.#secrets = secrets;
  }

  /** A function as the value is called only if the line may be shown. */
  add(type: keyof Levels, value: unknown): void {
    const level = LEVELS[this.#phase][type] ?? MAX_VERBOSITY;
    if (level > this.#limit(true) || this.#lines.length >= MAX_LINES || value === undefined || value === "") return;
    const hidden = this.#secrets.hideIn(typeof value === "function" ? value() : value);
    const text =
      typeof hidden === "string"
        ? hidden.trim()
        : inspect(JSON.parse(JSON.stringify(hidden) ?? "null"), { depth: 5, breakLength: 100 });
    const cut = text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
    this.#lines.push([level, `${String(type).padEnd(8)} ${cut.replaceAll("\n", `\n${" ".repeat(9)}`)}`]);
  }

  text(failed: boolean): string {
    return this.#lines.flatMap(([level, text]) => (level <= this.#limit(failed) ? text : [])).join("\n");
  }

  #limit(failed: boolean): number {
    const { verbose, extend } = this.#verbosity;
    return extend && failed ? Math.max(verbose, EXTENDED[this.#phase]) : verbose;
  }
}
