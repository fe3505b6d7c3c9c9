/** The routes of Appmonitor's read-only API. */
import { type AppmonitorCase, checksOf, countByCode, DATASETS, urlOf } from "./appmonitor-case.js";
import { apiError } from "./gate.js";

const LABELS = ["OK", "Unknown", "Warning", "Error"];

const HELP = {
  "/health": "The monitor's own health, and the worst status of all applications",
  "/v1/apps/id": "The applications",
  "/v1/apps/id/<id>/<all|checks|meta|public>": "One application",
  "/v1/apps/tags": "The tags in use",
  "/v1/apps/tags/<tag,tag>/<all|appid|checks|meta|public>": "The applications that have all these tags",
};

function health(apps: AppmonitorCase[]): object {
  // Despite its name, Appmonitor's `apps` counts checks. With nothing to monitor it reports an error.
  const codes = apps.flatMap(checksOf).map((check) => check.result);
  const counts = Object.entries(countByCode(codes)).map(([code, count]) => [
    code,
    { count, label: LABELS[Number(code)] },
  ]);
  const status = apps[0]?.code ?? 3;
  return {
    health: { status: "OK", statusmessage: "crowd-status is running." },
    monitoring: { status, statusmessage: LABELS[status], apps: { count: codes.length, ...Object.fromEntries(counts) } },
  };
}

/** As in PHP, which its clients expect, no match is an empty array. */
function byId(apps: AppmonitorCase[], show: (app: AppmonitorCase) => unknown): unknown {
  return apps.length ? Object.fromEntries(apps.map((app) => [app.id, show(app)])) : [];
}

function listing(app: AppmonitorCase): object {
  return { website: app.website, url: urlOf(app) };
}

function route(path: string, apps: () => AppmonitorCase[]): unknown {
  const subkeys = (...keys: string[]): object => ({ allowed_subkeys: keys.sort() });
  if (path === "" || path === "/") return { routes: HELP };
  if (path === "/health") return health(apps());
  if (path === "/v1") return subkeys("apps", "tags");
  if (path === "/v1/apps") return subkeys("id", "tags");
  if (path === "/v1/apps/id") return byId(apps(), listing);
  if (path === "/v1/tags" || path === "/v1/apps/tags")
    return { tags: [...new Set(apps().flatMap(({ tags }) => tags))].sort() };

  const [match, id, tags, dataset] =
    /^\/v1\/apps\/(?:id\/([\da-f]+)|tags\/([a-zA-Z\d,-]+))(?:\/(\w+))?$/.exec(path) ?? [];
  if (!match) return undefined;
  const datasets = tags ? new Map([...DATASETS, ["appid", listing]]) : DATASETS;
  if (!dataset) return subkeys(...datasets.keys());
  const show = datasets.get(dataset);
  const matches = (app: AppmonitorCase): boolean =>
    tags ? tags.split(",").every((tag) => app.tags.includes(tag)) : app.id === id;
  return show && byId(apps().filter(matches), show);
}

/** Answers `/api/<route>` and `/api/?request=<route>`. */
export function appmonitorAPI({ pathname, searchParams }: URL, apps: () => AppmonitorCase[]): Response {
  const inPath = pathname.replace(/^\/api(\/index\.php)?/, "").replace(/%2C/gi, ",");
  const body = route(inPath.length <= 1 ? (searchParams.get("request")?.replace(/^\/?/, "/") ?? inPath) : inPath, apps);
  return body === undefined ? apiError(400, "There is no such route.") : Response.json(body);
}
