// Preloaded into the monitor under test. Its wall clock is off by the milliseconds in the file that CLOCK_FILE names,
// which it reads again on SIGUSR2.
import { readFileSync } from "node:fs";

const RealDate = Date;
const readOffset = () => Number(readFileSync(process.env.CLOCK_FILE, "utf8"));
let offset = readOffset();
process.on("SIGUSR2", () => {
  offset = readOffset();
});

globalThis.Date = class extends RealDate {
  constructor(...args) {
    super(...(args.length ? args : [RealDate.now() + offset]));
  }

  static now() {
    return RealDate.now() + offset;
  }
};
