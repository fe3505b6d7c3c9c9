import { ratio } from "../../../fields/config-values.js";
import { numberIn, readProc, rounded } from "../../hosts/linux.js";
import { type Limit, Limits } from "../../model/limits.js";
import { type TestPlugin, testPlugin } from "../../model/test.js";

type Key = "load1m" | "load5m" | "load15m";

const CPU_STATES = ["user", "nice", "system", "idle", "iowait", "hwirq", "swirq", "steal"];

function maxLoad(key: Key): Limit<Record<Key, number>> {
  return {
    read: ratio,
    bound: "max",
    measure: (result) => result[key],
    label: `${key} a CPU`,
    show: (value) => value.toFixed(2),
  };
}

const limits = new Limits({ load1m: maxLoad("load1m"), load5m: maxLoad("load5m"), load15m: maxLoad("load15m") });

export const load: TestPlugin = testPlugin(
  { runsCommands: true },
  limits.fields,
  ({ warn = { load1m: 5 }, error }) => ({
    async run(context) {
      const averages = await readProc(context, "loadavg");
      const stat = await readProc(context, "stat");
      const [load1mTotal, load5mTotal, load15mTotal] = [0, 1, 2].map((index) =>
        numberIn(averages, new RegExp(`^(?:\\S+ ){${index}}(\\S+)`), "the load"),
      ) as [number, number, number];
      const cpus = stat.match(/^cpu\d/gm)?.length ?? 1;
      const ticks = (/^cpu +(.*)/.exec(stat)?.[1] ?? "").split(" ").slice(0, CPU_STATES.length).map(Number);
      const all = ticks.reduce((sum, count) => sum + count, 0) || 1;
      const result = {
        load1mTotal,
        load5mTotal,
        load15mTotal,
        cpus,
        ...Object.fromEntries(CPU_STATES.map((state, index) => [state, rounded((ticks[index] ?? 0) / all, 3)])),
        load1m: load1mTotal / cpus,
        load5m: load5mTotal / cpus,
        load15m: load15mTotal / cpus,
      };
      return {
        ...limits.judge({ warn, error }, [["", result]], `Load ${load1mTotal} on ${cpus} CPUs`, context),
        result,
      };
    },
  }),
);
