export type Level = "error" | "warning" | "hint";

export interface Advice {
  level: Level;
  code: string;
  message: string;
  fix: string;
}

export interface Diagnosis {
  name: string;
  url: string;
  /** The worst of the advice. */
  level: Level;
  /** What a visitor's browser will be able to tell. */
  sees: string;
  advice: Advice[];
}
