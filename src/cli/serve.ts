import { join } from "node:path";
import { ReadError } from "../base/errors.js";
import { kindOf } from "../monitor/files.js";
import { serveFile } from "../monitor/server/files.js";
import { listen } from "../monitor/server/listen.js";

export async function serve(dir: string, { port, host }: { port: number; host: string }): Promise<void> {
  if ((await kindOf(join(dir, "index.html"))) !== "file") {
    throw new ReadError(`There is no site in ${dir}. Make one with: crowd-status init ${dir}`);
  }
  const { url } = await listen((request) => serveFile(dir, request), port, host);
  console.log(`Serving ${dir} at ${url}`);
}
