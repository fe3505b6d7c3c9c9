import { join } from "node:path";
import { ReadError } from "../base/errors.js";
import { kindOf } from "../system/files.js";
import { listen } from "../system/listen.js";
import { serveFile } from "../system/static-files.js";

export async function serve(dir: string, { port, host }: { port: number; host: string }): Promise<void> {
  if ((await kindOf(join(dir, "index.html"))) !== "file") {
    throw new ReadError(`There is no site in ${dir}. Make one with: crowd-status init ${dir}`);
  }
  const { url } = await listen((request) => serveFile(dir, request), port, host);
  console.log(`Serving ${dir} at ${url}`);
}
