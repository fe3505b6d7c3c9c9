import { once } from "node:events";
import { setFlagsFromString } from "node:v8";
import { oneLine } from "../base/text.js";
import { Daemon } from "../monitor/daemon.js";
import { BUILT_SITE } from "../site/site-files.js";
import type { SharedOptions } from "./monitor-commands.js";
import { executorFor, exitAfter, runOptions, surviveStrayErrors, warn } from "./monitor-setup.js";

interface Options extends SharedOptions {
  port?: number;
  host: string;
  apiPort: number;
  apiHost: string;
}

function log(text: string): void {
  console.log(`${new Date().toISOString()} ${text.split("\n").map(oneLine).join("\n    ")}`);
}

export function monitor(input: string | undefined, options: Options): Promise<never> {
  return exitAfter(async () => {
    // Each result lives for one interval, so V8 would let them pile up to several times the live heap between collections.
    setFlagsFromString("--heap-growing-percent=20");
    const stopped = Promise.race(["SIGINT", "SIGTERM"].map((signal) => once(process, signal)));
    const executor = executorFor(options);
    const service = await Daemon.start({
      ...options,
      ...runOptions(options),
      input,
      executor,
      baseURL: options.baseUrl,
      builtSite: BUILT_SITE,
      log,
      warn,
    });
    surviveStrayErrors(() => service.config.secrets);
    const [page, api] = service.urls;
    console.log(`Public page: ${page}\nEvery case:  ${api}monitor/`);
    await stopped;
    await service.stop();
    log("Stopped");
    return 0;
  });
}
