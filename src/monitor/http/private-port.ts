import type { IncomingMessage } from "node:http";
import { words } from "../../fields/values.js";
import { select } from "../model/select.js";
import { snapshotOf } from "../publish/snapshot.js";
import { REPORT_FORMATS, reportText } from "../reports/index.js";
import { Runner } from "../run/runner.js";
import type { RunLoop } from "../run/run-loop.js";
import { appmonitorAPI } from "./api/appmonitor.js";
import { appsOf } from "./api/appmonitor-case.js";
import { apiError, throughGate } from "./api/gate.js";
import { metricsOf } from "./api/metrics.js";
import { type PageSource, privatePage } from "./pages.js";

/** A run on demand, served from the cache where that holds. It never repairs: a GET must change nothing. */
async function report(request: Request, { executor, knowledge: { tree } }: RunLoop): Promise<Response> {
  const query = new URL(request.url).searchParams;
  const wanted = query.get("format") ?? (request.headers.get("Accept")?.includes("text/html") ? "html" : "list");
  const format = REPORT_FORMATS.find((known) => known === wanted);
  if (!format) return apiError(400, `format must be one of ${REPORT_FORMATS.join(", ")}.`);
  const [paths, tags] = ["path", "tag"].map((key) => words(query.getAll(key).join()));
  const runner = new Runner(executor, select(tree.cases, { paths, tags }), tree.nodes, {
    analyze: false,
    autofix: false,
  });
  await runner.start();
  const type = format === "html" ? "text/html" : format === "console" ? "text/plain" : "application/json";
  return new Response(reportText(runner.report(format, "", { colour: false })), {
    headers: { "Content-Type": `${type}; charset=utf-8` },
  });
}

/** Everything on the API port. */
export function privatePort(
  request: Request,
  incoming: IncomingMessage,
  watch: RunLoop,
  page: Pick<PageSource, "builtSite" | "events">,
): Promise<Response> {
  const { knowledge } = watch;
  return throughGate(incoming, knowledge.config.access, async () => {
    const url = new URL(request.url);
    const path = url.pathname;
    if (path === "/" || path === "/monitor")
      return new Response(null, { status: 302, headers: { Location: "monitor/" } });
    if (path.startsWith("/monitor/"))
      return privatePage(path.slice("/monitor/".length), {
        ...page,
        config: knowledge.config,
        snapshot: () => snapshotOf(knowledge, true),
      });
    if (path === "/api" || path.startsWith("/api/"))
      return appmonitorAPI(url, () => appsOf(knowledge, watch.executor.latest));
    if (path === "/report") return report(request, watch);
    if (path === "/metrics") return metricsOf(knowledge, watch.recorder.outbox.pending, watch.worstDelay);
    return apiError(400, "There is no such route.");
  });
}
