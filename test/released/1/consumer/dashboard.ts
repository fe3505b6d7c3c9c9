/** A program written against release 1's "crowd-status". It is compiled, and then run in Node. */
import assert from "node:assert/strict";
import Default, {
  Dashboard,
  type DashboardEventMap,
  type DashboardOptions,
  type Evidence,
  type Reason,
  type ServerGroup,
  type ServerList,
  type ServerPage,
  type Status,
  type Verdict,
} from "crowd-status";
import { is } from "./expect-type.js";

export const statuses: Status[] = ["online", "degraded", "offline", "unknown", "maintenance"];
export const evidence: Evidence[] = ["status", "api", "image", "answer", "none"];
export const reasons: Reason[] = [
  "http",
  "text-missing",
  "image-loaded",
  "image-failed",
  "responding",
  "maybe-error-page",
  "slow",
  "timeout",
  "unreachable",
  "unreadable",
  "reported",
  "property-missing",
  "bad-reply",
  "too-large",
  "invalid-page",
  "scheme",
  "mixed-content",
  "csp",
  "local-network",
  "visitor-offline",
  "no-connection",
  "maintenance",
  "manual",
];

export const verdicts: [Verdict, Verdict<"mine">] = [
  {
    status: "maintenance",
    reason: "maintenance",
    evidence: "none",
    message: "",
    checkedAt: 0,
    detail: "",
    ms: 0,
    observed: "online",
  },
  { status: "online", reason: "mine", evidence: "none", message: "", checkedAt: 0 },
];

export function readVerdict(verdict: Verdict): void {
  is<Status>()(verdict.status);
  is<Reason>()(verdict.reason);
  is<Evidence>()(verdict.evidence);
  is<string>()(verdict.message);
  is<string | undefined>()(verdict.detail);
  is<number>()(verdict.checkedAt);
  is<number | undefined>()(verdict.ms);
  is<Status | undefined>()(verdict.observed);
}

const pages: ServerPage[] = [
  { url: "" },
  { url: "", name: "", location: "", description: "", type: "JSON", hasStatusAPI: true, image: "" },
  { url: "", tags: "", timeout: 1, slow: 1, expect: { status: 200, text: "" } },
  { url: "", tags: [""], timeout: "1s", slow: "1s", expect: { status: [200, "3xx"] } },
  { url: "", expect: { status: "2xx" }, ready: true, online: true, verdict: verdicts[0] },
  { url: "", statusAPI: { url: "", propertyName: "", upValue: "", downValue: 0, degradedValue: false, callback: "" } },
  {
    url: "",
    statusAPI: { propertyName: ["", 0], nestedProperty: true, upValue: [1], downValue: [""], degradedValue: [true] },
  },
  { url: "", statusAPI: { format: "", component: "" } },
  { url: "", statusAPI: { component: 1 } },
];
const groups: ServerGroup[] = [{ pages }, { name: "", withLocations: true, pages }];
export const lists: ServerList[] = [
  groups,
  { groups, refresh: "1min", notices: [{ title: "", pages: "" }] },
  { groups, title: "", description: "", logo: "", link: "", refresh: 1, lang: "", strings: { title: "" } },
  { groups, controls: [""], witnesses: [""] },
  {
    groups,
    notices: [
      { kind: "", title: "", body: "", start: "", end: "", pages: [""], updates: [{ at: "", body: "" }, { body: "" }] },
    ],
  },
];

export const options: DashboardOptions[] = [
  { baseURL: "", servers: null, onready: null, onitemready: null, onempty: null },
  { baseURL: new URL("https://a.test/"), servers: groups },
  { targetNodeId: "", locationConnector: "", locationURL: "", loadingString: "", passiveMode: true },
  { onready: ({ detail }) => is<number>()(detail.length), onitemready: ({ detail }) => is<string>()(detail.url) },
];

export function useMembers(dashboard: Dashboard, page: ServerPage): void {
  is<EventTarget>()(dashboard);
  is<Dashboard>()(new Dashboard(lists[0], options[0]));
  is<Dashboard>()(new Dashboard(null, null));
  is<ServerGroup[]>()(dashboard.servers);
  dashboard.servers = { groups };
  dashboard.servers = null;
  dashboard.servers = undefined;
  is<number>()(dashboard.totalCount);
  is<number>()(dashboard.readyCount);
  for (const name of ["targetNodeId", "locationConnector", "locationURL", "loadingString"] as const) {
    is<string>()(dashboard[name]);
    dashboard[name] = "";
  }
  is<boolean>()(dashboard.passiveMode);
  dashboard.passiveMode = true;
  is<(keyof DashboardEventMap)[]>()(dashboard.supportedEvents);
  is<Promise<void>>()(dashboard.load(""));
  is<Promise<void>>()(dashboard.load(new URL("https://a.test/")));
  is<Promise<void>>()(dashboard.checkServers());
  is<Promise<void>>()(dashboard.checkServer(page));
  is<ServerPage | false>()(dashboard.getServerByURL(""));
  is<boolean>()(dashboard.isReady());
  dashboard.addServerToList("", true);
  dashboard.setListAttributes();
  dashboard.setListAttributes("", "", "");
  dashboard.setListAttributes(null, null, null);
  dashboard.createLists();
  dashboard.printLists();
  dashboard.clear();

  is<boolean | undefined>()(page.ready);
  is<boolean | undefined>()(page.online);
  is<Verdict | undefined>()(page.verdict);

  const onReady = (event: DashboardEventMap["ready"]): void => is<number>()(event.detail.length);
  dashboard.addEventListener("ready", onReady, { once: true });
  dashboard.removeEventListener("ready", onReady, false);
  dashboard.addEventListener("itemready", ({ detail }) => is<ServerPage>()(detail));
  dashboard.addEventListener("empty", ({ detail }) => is<null>()(detail));
  dashboard.addEventListener("mine", (event) => is<Event>()(event));
  dashboard.onready = onReady;
  dashboard.onitemready = ({ detail }) => is<ServerPage>()(detail);
  dashboard.onempty = null;
}

assert.equal(Default, Dashboard);
const dashboard = new Dashboard();
const methods = [
  "load",
  "checkServers",
  "checkServer",
  "addServerToList",
  "getServerByURL",
  "isReady",
  "clear",
  "createLists",
  "printLists",
  "setListAttributes",
  "addEventListener",
  "removeEventListener",
  "dispatchEvent",
] as const;
for (const name of methods) assert.equal(typeof dashboard[name], "function", name);
const defaults = {
  servers: [],
  totalCount: 0,
  readyCount: -1,
  targetNodeId: "crowd-dashboard-status-list",
  locationConnector: " in ",
  locationURL: "http://maps.google.com/?q=",
  loadingString: "Loading...",
  passiveMode: true,
  onready: null,
  onitemready: null,
  onempty: null,
};
for (const [name, value] of Object.entries(defaults)) assert.deepEqual(dashboard[name as keyof Dashboard], value, name);
for (const name of ["ready", "itemready", "empty"] as const) assert.ok(dashboard.supportedEvents.includes(name), name);
console.log("dashboard ran");
