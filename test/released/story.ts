/** What the fixtures' owner wrote, and what happened to their services. The writer plays this to a release. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SERVICES, SITE } from "./world.js";

const START = Date.parse("2026-12-01T03:00:00Z");
const INTERVAL = 6 * 3_600_000;
export const TURNS = 13;

/** The turns in which each service or receiver answers 503. */
const DOWN_IN: Record<string, number[]> = {
  shop: [2, 3, 8, 9],
  mail: [5, 6, 7, 8, 9, 10, 11, 12],
  api: [11, 12],
  search: [12],
  partner: [3, 4],
  admin: [9, 10],
  webhook: [7, 8, 9, 10, 11, 12],
  pager: [10, 11, 12],
  "influx-a": [9, 10, 11, 12],
  "influx-b": [11, 12],
  archive: [12],
};

export function timeOf(turn: number): number {
  return START + turn * INTERVAL;
}

export function downIn(turn: number): string[] {
  return Object.keys(DOWN_IN).filter((name) => DOWN_IN[name]?.includes(turn));
}

const LIST = {
  title: "Example status",
  refresh: 0,
  notices: [{ kind: "incident", title: "Slow orders", start: "2026-12-01T15:00Z", end: "2026-12-02T03:00Z" }],
  groups: [
    {
      name: "Websites",
      pages: [
        { name: "Shop", url: `${SERVICES}/shop`, tags: ["sales"] },
        { name: "Mail", url: `${SERVICES}/mail`, expect: { status: 200, text: "ready" } },
        { name: "Search", url: `${SERVICES}/search`, expect: { text: "ready", status: "2xx" } },
        { name: "API", url: `${SERVICES}/api`, statusAPI: { url: `${SERVICES}/api/health`, upValue: "ready" } },
        { name: "Café", url: `${SERVICES}/cafe` },
      ],
    },
  ],
};

const CONFIG = `name: Bern
site: ./site
baseURL: ${SITE}
interval: 6h
alerters:
  ops: { type: webhook, url: "${SERVICES}/webhook" }
  pager: { type: ./forward.mjs, to: "${SERVICES}/pager" }
stores:
  - { type: influx, url: "${SERVICES}/influx-a", org: example, bucket: first, token: not-a-secret }
  - { type: influx, url: "${SERVICES}/influx-b", org: example, bucket: second, token: not-a-secret }
  - { type: ./forward.mjs, to: "${SERVICES}/archive" }
cases:
  partner: { title: Partner, test: web/http, public: true, tags: [sales], data: { url: "${SERVICES}/partner" } }
  admin: { title: Admin, test: web/http, data: { url: "${SERVICES}/admin" } }
clusters:
  production:
    display: Production
    public: true
    alerts: none
    hosts:
      web1:
        modules:
          shop: { version: { url: "${SERVICES}/versions/1.4.0" }, available: 1.5.0 }
      web2:
        modules:
          shop: { version: { url: "${SERVICES}/versions/1.5.0" }, available: 1.5.0 }
`;

const FORWARD = `/** An alerter and a store: posts whatever it is given. */
export default async function forward(value, { to }, { signal }) {
  const response = await fetch(to, { method: "POST", body: JSON.stringify(value), signal });
  if (!response.ok) throw new Error("Refused");
}
`;

export function writeOwnerFiles(folder: string): void {
  mkdirSync(join(folder, "site"), { recursive: true });
  writeFileSync(join(folder, "crowd-status.yaml"), CONFIG);
  writeFileSync(join(folder, "forward.mjs"), FORWARD);
  writeFileSync(join(folder, "site/servers.json"), `${JSON.stringify(LIST, null, 2)}\n`);
  writeFileSync(join(folder, "site/mirrors.json"), "[]\n");
}
