/** A preload for `node --import`: the process's clock starts at the epoch milliseconds in CLOCK_START, and runs on. */
const RealDate = Date;
const shift = Number(process.env.CLOCK_START) - RealDate.now();
const now = () => RealDate.now() + shift;

globalThis.Date = new Proxy(RealDate, {
  construct: (target, args, newTarget) => Reflect.construct(target, args.length ? args : [now()], newTarget),
  get: (target, key) => (key === "now" ? now : target[key]),
});
