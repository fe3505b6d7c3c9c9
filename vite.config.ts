import type { Plugin } from "vite";
import { defineConfig } from "vitest/config";
import { GENERATED } from "./scripts/site.js";
import { withShellStyle } from "./src/list/shell-style.js";

/** Serves the real bundles, made afresh on each request, so that `npm start` shows what `npm run build` would ship. */
const generatedFiles: Plugin = {
  name: "generated-files",
  transformIndexHtml: withShellStyle,
  configureServer(server) {
    server.middlewares.use((request, response, next) => {
      const name = request.url?.split("?")[0]?.slice(1) ?? "";
      // A service worker on a development port would outlive the project.
      if (name === "sw.js" || !Object.hasOwn(GENERATED, name)) return next();
      response.setHeader(
        "Content-Type",
        `${name.endsWith(".js") ? "text/javascript" : "application/json"}; charset=utf-8`,
      );
      GENERATED[name]?.().then((text) => response.end(text), next);
    });
    server.watcher.on("change", () => server.ws.send({ type: "full-reload" }));
  },
};

export default defineConfig({
  // A missing file must be a 404, or every check of this site would pass.
  appType: "mpa",
  optimizeDeps: { noDiscovery: true },
  plugins: [generatedFiles],
  test: {
    projects: [
      {
        test: {
          name: "unit",
          include: ["src/**/*.test.ts"],
          testTimeout: 20_000,
          expect: { poll: { timeout: 10_000 } },
        },
      },
      {
        test: {
          name: "system",
          include: ["test/system/**/*.test.ts"],
          fileParallelism: false,
          testTimeout: 60_000,
          hookTimeout: 120_000,
          expect: { poll: { timeout: 15_000 } },
        },
      },
    ],
  },
});
