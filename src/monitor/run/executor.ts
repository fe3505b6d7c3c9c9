/** Runs single tests, analyses and repairs. It owns their deadlines, and nothing that they do can get past it. */
import { setMaxListeners } from "node:events";
import { messageOf } from "../../base/errors.js";
import { MINUTE } from "../../base/time.js";
import { inMaintenance, type Verdict } from "../../status/verdict.js";
import { DeadlineError, withDeadline } from "../../system/deadline.js";
import { Pool } from "../../system/pool.js";
import { PLAIN_OUTPUT, shellLine } from "../hosts/commands.js";
import type { Case } from "../model/case.js";
import type { Fix, FixContext } from "../model/fix.js";
import { isOpen } from "../model/maintenance.js";
import type { CaseRun, FixRun } from "../model/run.js";
import { type TestContext, type TestVerdict, testVerdict } from "../model/test.js";
import { Log, type Verbosity } from "./log.js";

export interface ExecutorOptions extends Verbosity {
  concurrency: number;
}

export const DEFAULT_CONCURRENCY = 100;

/** A test that keeps its own deadline can say what timed out, so the executor's comes this much later. */
const GRACE = 500;
const ANALYSIS_TIMEOUT = MINUTE;
const REPAIR_TIMEOUT = 5 * MINUTE;
const MAX_MESSAGE = 1000;

function contextFor(item: Case, timeout: number, signal: AbortSignal, log: Log): TestContext {
  return {
    signal,
    timeout,
    log: (type, value) => log.add(type, value),
    async run(argv) {
      setMaxListeners(0, signal);
      // Each word is masked before it is quoted, since quoting could split a secret.
      log.add("PROCESS", () =>
        shellLine(argv.filter((word) => !PLAIN_OUTPUT.includes(word)).map((word) => item.secrets.hide(word))),
      );
      const result = await item.host.run(argv, signal);
      log.add("EXITCODE", result.code);
      log.add("STDERR", result.stderr);
      log.add("STDOUT", result.stdout);
      return result;
    },
  };
}

function verdictOf(item: Case, found: TestVerdict, ms: number): Verdict<string> {
  const { status, reason, message, detail, evidence = "none" } = found;
  const checkedAt = Date.now();
  const answered = found.ms ?? (status === "online" || status === "degraded" ? ms : undefined);
  const verdict = {
    ...{ status, reason, evidence, checkedAt },
    message: item.secrets.hide(message).slice(0, MAX_MESSAGE),
    detail: detail && item.secrets.hide(detail),
    ms: answered && Math.round(answered),
  };
  const window = item.maintenance.find((window) => isOpen(window, checkedAt, item.timezone));
  return window ? inMaintenance(verdict, window.title) : verdict;
}

export class Executor {
  /** The newest run of each case, by its key. */
  readonly latest: Map<string, CaseRun>;
  readonly #options: ExecutorOptions;
  readonly #pool: Pool;
  readonly #abort = new AbortController();

  constructor(options: ExecutorOptions, latest: Map<string, CaseRun> = new Map()) {
    this.latest = latest;
    this.#options = options;
    this.#pool = new Pool(options.concurrency);
    setMaxListeners(0, this.#abort.signal);
  }

  get stopped(): boolean {
    return this.#abort.signal.aborted;
  }

  onStop(listener: () => void): void {
    this.#abort.signal.addEventListener("abort", listener);
  }

  /** Breaks off whatever is under way. */
  stop(): void {
    this.#abort.abort(new Error("Stopped"));
  }

  cached(item: Case): CaseRun | undefined {
    const run = this.latest.get(item.key);
    const age = Date.now() - (run?.start ?? 0);
    return run?.case === item && age >= 0 && age < item.cache ? run : undefined;
  }

  test(item: Case): Promise<CaseRun> {
    return this.#pool.run(async () => {
      const log = new Log("test", this.#options, item.secrets);
      const [start, started] = [Date.now(), performance.now()];
      const found = await withDeadline(item.timeout + GRACE, this.#abort.signal, (signal) =>
        item.test.run(contextFor(item, item.timeout, signal, log)),
      ).catch((error) =>
        error instanceof DeadlineError
          ? testVerdict("unknown", "deadline", `Did not finish within ${item.timeout} ms`)
          : testVerdict("unknown", "failed", messageOf(error)),
      );
      const verdict = verdictOf(item, found, performance.now() - started);
      const result = item.secrets.hideIn(found.modules ? { modules: found.modules } : found.result);
      log.add("RESULT", result);
      const run = {
        case: item,
        verdict,
        result,
        modules: found.modules,
        start,
        log: log.text(found.status !== "online"),
        fixes: [],
      };
      if (!this.stopped) this.latest.set(item.key, run);
      return run;
    });
  }

  async analyze(run: CaseRun, fix: Fix): Promise<FixRun> {
    const log = new Log("analyze", this.#options, run.case.secrets);
    const base = { name: `${run.case.name}:${fix.name}`, title: fix.title };
    log.add("ANALYZE", fix.title);
    try {
      const analysis = await this.#pool.run(() =>
        this.#attempt(run, ANALYSIS_TIMEOUT, log, (context) => fix.analyze(context)),
      );
      const repairable = Boolean(analysis && analysis.repairable !== false && fix.repair);
      const message = analysis ? run.case.secrets.hide(analysis.message) : "";
      return { ...base, status: analysis ? "MANUAL" : "IRRELEVANT", message, repairable, log: log.text(false) };
    } catch (error) {
      return {
        ...base,
        status: "NODATA",
        message: run.case.secrets.hide(`The analysis failed: ${messageOf(error)}`),
        repairable: false,
        log: log.text(true),
      };
    }
  }

  /** Repairs, and then checks again. Returns the newer run. A repair takes no place in the pool, since it may be long. */
  async repair(run: CaseRun, fix: Fix, analysed: FixRun): Promise<CaseRun> {
    const log = new Log("repair", this.#options, run.case.secrets);
    log.add("REPAIR", fix.title);
    const [done, failure] = await this.#attempt(run, fix.timeout ?? REPAIR_TIMEOUT, log, async (context) =>
      fix.repair?.(context),
    ).then(
      (done) => [done],
      (error) => [undefined, `The repair failed: ${messageOf(error)}`],
    );
    const after = await this.test(run.case);
    const status =
      failure || after.verdict.status === "offline" ? "ERROR" : after.verdict.status === "online" ? "OK" : "WARN";
    const message = run.case.secrets.hide([analysed.message, done, failure].filter(Boolean).join("\n"));
    after.fixes.push({
      ...analysed,
      status,
      message,
      repairable: false,
      log: [analysed.log, log.text(status !== "OK")].filter(Boolean).join("\n"),
    });
    return after;
  }

  #attempt<T>(
    { case: item, result }: CaseRun,
    usual: number,
    log: Log,
    work: (context: FixContext) => Promise<T>,
  ): Promise<T> {
    const timeout = item.fixTimeout ?? usual;
    return withDeadline(timeout, this.#abort.signal, (signal) =>
      work({ ...contextFor(item, timeout, signal, log), data: item.data, result }),
    );
  }
}
