/** Publishing 1,000 pages with 90 days of history: the snapshot, the feed and the badges. */
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Publisher } from "../src/monitor/publish/publisher.js";
import { withPast } from "../test/support/past.js";
import { median, report } from "./report.js";
import { inScratchFolder } from "./scratch.js";

async function withSite(
  count: number,
  use: (publishTo: (publisher: Publisher) => Promise<number>, folder: string) => Promise<void>,
): Promise<void> {
  await inScratchFolder(async (folder) => {
    const pages = Array.from({ length: count }, (_, index) => ({
      name: `Service ${index}`,
      url: `https://service-${index}.test/health`,
    }));
    await writeFile(join(folder, "servers.json"), JSON.stringify([{ name: "All", pages }]));
    await withPast(folder, join(folder, "data"), 0.3, (state) => {
      const publishTo = async (publisher: Publisher): Promise<number> => {
        const started = performance.now();
        await publisher.publish(state);
        return performance.now() - started;
      };
      return use(publishTo, folder);
    });
  });
}

export async function publish(): Promise<void> {
  await withSite(1000, async (publishTo, folder) => {
    const [first, later]: [number[], number[]] = [[], []];
    while (first.length < 5) {
      const publisher = new Publisher(join(folder, `out-${first.length}`, "status.json"));
      first.push(await publishTo(publisher));
      later.push(await publishTo(publisher));
    }
    report("Publishing 1,000 pages, into an empty folder", median(first), 1000, "ms");
    report("Publishing 1,000 pages, from then on", median(later), 1000, "ms");
  });
  await withSite(100, async (publishTo, folder) => {
    await publishTo(new Publisher(join(folder, "status.json")));
    report(
      "status.json for 100 pages, gzipped",
      gzipSync(await readFile(join(folder, "status.json"))).length / 1000,
      40,
      "kB",
    );
  });
}
