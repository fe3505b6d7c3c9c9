/** A file that cannot be used at all. The message names the cause, and is meant for the file's owner. */
export class ReadError extends Error {
  override name = "ReadError";
}

/** Something wrong with one part of a file that is otherwise usable. */
export interface Problem {
  /** An error costs that part; a warning costs nothing. */
  level: "error" | "warning";
  /** Where in the file, such as `groups[0].pages[2].timeout`. */
  path: string;
  message: string;
}

export function describeProblem({ path, message }: Problem): string {
  return path ? `${path}: ${message}` : message;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** For the list's owner, who is the one to look in the browser's console. */
export function logProblems(problems: Problem[]): void {
  for (const problem of problems.slice(0, 20)) console.warn(`crowd-status: ${describeProblem(problem)}`);
}
