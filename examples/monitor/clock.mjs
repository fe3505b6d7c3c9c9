/** @type {import("crowd-status/monitor").TestModule<{ notBefore: number }>} */
export default async function clock({ notBefore }, context) {
  const { stdout } = await context.run(["date", "+%Y"]);
  const year = Number(stdout);
  return { status: year >= notBefore ? "OK" : "ERROR", message: `The clock says ${year}`, result: { year } };
}
