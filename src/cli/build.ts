import { oneLine } from "../base/text.js";
import { describeProblem } from "../fields/problems.js";
import { type BuildOptions, buildSite } from "../site/build.js";

export async function build(dir: string, options: BuildOptions): Promise<void> {
  const { written, problems } = await buildSite(dir, options);
  for (const problem of problems) console.error(oneLine(describeProblem(problem)));
  console.log(written.length ? `Wrote ${written.join(", ")} in ${dir}.` : `${dir} is up to date.`);
  if (problems.some(({ level }) => level === "error")) process.exitCode = 1;
}
