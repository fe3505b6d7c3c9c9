/** The generated files of a site. `npm run build` writes them, and `npm start` makes them on request. */
import { minify } from "terser";
import { build, type Rolldown } from "vite";
import { listSchema } from "../src/list/json-schema.js";

async function bundle(entry: string): Promise<string> {
  const result = await build({
    configFile: false,
    logLevel: "warn",
    publicDir: false,
    build: {
      write: false,
      target: "es2022",
      rolldownOptions: { input: entry, output: { format: "iife" } },
    },
  });
  // A second minifier finds another 1 %, which dashboard.js needs to stay within its limit.
  const { code = "" } = await minify((result as Rolldown.RolldownOutput).output[0].code, {
    ecma: 2020,
    compress: { passes: 3, keep_fargs: false, hoist_funs: true },
  });
  return code;
}

export const GENERATED: Record<string, () => Promise<string>> = {
  "dashboard.js": () => bundle("src/dashboard/script.ts"),
  "servers.schema.json": async () => `${JSON.stringify(listSchema, null, 2)}\n`,
};
