/** The generated files of a site. `npm run build` writes them, and `npm start` makes them on request. */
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
  return (result as Rolldown.RolldownOutput).output[0].code;
}

export const GENERATED: Record<string, () => Promise<string>> = {
  "dashboard.js": () => bundle("src/dashboard/script.ts"),
  "servers.schema.json": async () => `${JSON.stringify(listSchema, null, 2)}\n`,
};
