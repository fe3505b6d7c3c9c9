import { DAY, MINUTE } from "../../src/base/time.js";
import { loadConfig } from "../../src/monitor/config/load.js";
import { advance, type Change } from "../../src/monitor/history/advance.js";
import { History } from "../../src/monitor/history/history.js";
import { Storage } from "../../src/monitor/history/storage.js";
import type { MonitorState } from "../../src/monitor/publish/monitor-state.js";
import { dayOf } from "../../src/status/uptime.js";
import { conclude, stamp } from "../../src/status/verdict.js";

/** Fills a data folder with 90 seeded days for every case of a config. `badDays` is the share that has an outage. */
export async function withPast<T>(
  input: string,
  data: string,
  badDays: number,
  use: (state: MonitorState) => Promise<T>,
): Promise<T> {
  const config = await loadConfig(input);
  const tree = await config.liveTree.tree();
  const storage = new Storage(data, { failed: fail, setAside: fail, saved() {} });
  const history = new History(storage);
  await storage.open({ history }, 0);
  const now = Date.now();
  let seed = 1;
  const random = (): number => {
    seed = (seed * 48_271) % 2_147_483_647;
    return seed / 2_147_483_647;
  };
  for (const item of tree.cases) {
    let change: Change | undefined;
    for (let age = 29; age >= 0; age--) {
      const ms = Math.round(40 + random() * 200);
      const verdict = stamp({ ...conclude("online", "http", "status", 200), ms }, now - age * MINUTE);
      const standsUntil = now + 15 * MINUTE;
      change = advance({ old: change?.state, verdict, rule: item.alerts, standsUntil, dependencyDown: false });
    }
    const tallies = Array.from({ length: 90 }, (_, age) => {
      const down = age && random() < badDays ? Math.round(random() ** 2 * 60 * MINUTE) : 0;
      return { day: dayOf(now) - age, up: (age ? DAY : (now % DAY) + 1) - down, down };
    });
    const bad = tallies.find(({ down }) => down);
    const start = Math.round(((bad?.day ?? 0) + random() * 0.9) * DAY);
    const outages = bad ? [{ start, end: start + bad.down, message: "HTTP 502", reason: "http", detail: "502" }] : [];
    history.write(item, { ...(change as Change), tallies, outages });
  }
  storage.save();
  return use({ config, tree, history, validFor: 15 * MINUTE }).finally(() => storage.close());
}

function fail(cause: unknown): never {
  throw new Error(JSON.stringify(cause));
}
