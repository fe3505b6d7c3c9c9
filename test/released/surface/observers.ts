import { observeCommands } from "./commands.js";
import type { Observer } from "./facts.js";
import { observePayloads } from "./payloads.js";
import { observeRoutes } from "./routes.js";
import { observeSchemas } from "./schemas.js";

/** Each by the name of its file in a release's `surface` folder. */
export const OBSERVERS: Record<string, Observer> = {
  "commands.txt": observeCommands,
  "payloads.txt": observePayloads,
  "routes.txt": observeRoutes,
  "schemas.txt": observeSchemas,
};
