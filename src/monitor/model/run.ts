import type { Verdict } from "../../status/verdict.js";
import type { Case } from "./case.js";
import type { FixStatus } from "./fix.js";
import type { TestVerdict } from "./test.js";

export interface FixRun {
  /** `<case>:<fix>-<class>`. */
  name: string;
  title: string;
  status: FixStatus;
  message: string;
  log: string;
  /** The analysis found something that the repair could mend. */
  repairable: boolean;
}

/** One check of one case. Nothing in it is secret. */
export interface CaseRun {
  case: Case;
  verdict: Verdict<string>;
  result: unknown;
  /** Not masked, since a module may share its name with a password. Only versions are published from it. */
  modules?: TestVerdict["modules"];
  /** Epoch milliseconds. */
  start: number;
  log: string;
  fixes: FixRun[];
}
