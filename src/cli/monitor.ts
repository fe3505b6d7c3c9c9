import { once } from "node:events";
import { oneLine } from "../base/text.js";
import { isoTime } from "../base/time.js";
import { Daemon } from "../monitor/daemon.js";
import { keepHeapSmall } from "../system/heap.js";
import type { MonitorCommandOptions } from "./monitor-options.js";
import { exitAfter, runSettings, warn } from "./monitor-setup.js";

function log(text: string): void {
  const lines = text.split("\n").map(oneLine);
  console.log(`${isoTime(Date.now())} ${lines.join("\n    ")}`);
}

function warnWithTime(text: string): void {
  warn(`${isoTime(Date.now())} ${text}`);
}

export function monitor(input: string | undefined, options: MonitorCommandOptions): Promise<never> {
  return exitAfter(async (strays) => {
    keepHeapSmall();
    const stopped = Promise.race([once(process, "SIGINT"), once(process, "SIGTERM")]);
    const daemon = await Daemon.start({
      ...options,
      ...runSettings(options),
      input,
      baseURL: options.baseUrl,
      log,
      warn: warnWithTime,
    });
    strays.logTo({
      secrets: () => daemon.config.secrets,
      warn: warnWithTime,
      noteBug: (error) => daemon.noteBug(error),
    });
    const [page, api] = daemon.urls;
    console.log(`Public page: ${page}\nEvery case:  ${api}monitor/`);
    await stopped;
    await daemon.stop();
    log("Stopped");
    return 0;
  });
}
