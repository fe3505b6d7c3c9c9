import { didYouMean, slug, uniqueNames } from "../../base/names.js";
import { quote } from "../../base/text.js";
import { isLoopback } from "../../base/urls.js";
import { isRecord } from "../../base/values.js";
import { exactText, nested, port } from "../../fields/config-values.js";
import { type Read, readFields, readValue, type Shape } from "../../fields/fields.js";
import { flag, object, text } from "../../fields/values.js";
import { handlerTest } from "../clusters/handler.js";
import { Inventory } from "../clusters/inventory.js";
import { readSteps } from "../clusters/steps.js";
import { versionSource, versionTest } from "../clusters/version-source.js";
import { type Origin, within } from "../model/plugin.js";
import type { Cluster } from "../model/versions.js";
import type { Definitions } from "./app-function.js";
import type { RawCase } from "./raw-case.js";
import { INHERITED } from "./settings.js";

const { data: _data, fix: _fix, autofix: _autofix, public: _public, ...SHARED } = INHERITED;
const LABEL = { display: text, disabled: flag };
const credentials = nested({ username: text, password: exactText, privateKeyLocation: text });
export const CLUSTER = { ...LABEL, ...SHARED, public: flag, hosts: object };
export const HOST = {
  ...LABEL,
  ...SHARED,
  hostname: text,
  credentials,
  connectivity: nested({ hostname: text, port, credentials }),
  modules: object,
  handlers: object,
};
export const MODULE = { ...LABEL, version: versionSource, available: versionSource };
const HANDLER = { ...LABEL, type: text, options: object };

interface Entry<S extends Shape> {
  id: string;
  raw: Record<string, unknown>;
  fields: Read<S & typeof LABEL>;
  title: string;
  origin: Origin;
}

/** The entries that are not disabled. Handlers' functions may read keys of their own, which `lenient` allows. */
function entriesOf<S extends Shape>(
  shape: S & typeof LABEL,
  raw: unknown,
  parent: Origin,
  lenient: boolean,
): Entry<S>[] {
  return Object.entries(readValue(object, raw ?? {}, parent.place) ?? {}).flatMap(([id, value]) => {
    const origin = within(parent, id);
    const fields = readFields(shape, value, origin.place, lenient ? "warn" : "error");
    return fields.disabled
      ? []
      : [{ id, raw: { ...(value as object), id }, fields, title: String(fields.display ?? id), origin }];
  });
}

/** The `ssh` setting that deployment-dashboard's host keys amount to. A host with no name is this machine. */
function sshOf({ hostname, credentials, connectivity, ssh }: Read<typeof HOST>, shared: unknown): unknown {
  if (ssh === null || typeof ssh === "string") return ssh;
  if (!ssh && !shared && !credentials && !connectivity && isLoopback(hostname ?? "localhost")) return null;
  const login = (given: typeof credentials): object =>
    given ? { user: given.username, password: given.password, key: given.privateKeyLocation } : {};
  const route = connectivity?.hostname
    ? {
        jump: {
          host: connectivity.hostname,
          port: connectivity.port,
          ...login(connectivity.credentials ?? credentials),
        },
      }
    : { ...(connectivity?.port && { port: connectivity.port }), ...login(connectivity?.credentials) };
  return { ...(isRecord(shared) && shared), host: hostname, ...route, ...login(credentials), ...(ssh as object) };
}

export function translateClusters(
  { clusters, handlers, app }: Definitions,
  top: Origin,
): { rawCases: RawCase[]; clusters: Cluster[] } {
  const inventory = new Inventory();
  const unique = uniqueNames();
  const rawCases: RawCase[] = [];
  const add = (
    parent: string,
    { id, title, origin }: Pick<Entry<Shape>, "id" | "title" | "origin">,
    rest: Partial<RawCase>,
  ): string => {
    const name = unique(`${parent}.${slug(id) || "unnamed"}`);
    rawCases.push({ name, origin, ...rest, fields: { title, ...rest.fields } });
    return name;
  };

  const readHost = (
    cluster: Entry<typeof CLUSTER>,
    parent: string,
    host: Entry<typeof HOST>,
  ): Cluster["hosts"][number] => {
    const name = add(parent, host, { fields: { ...host.fields, ssh: sshOf(host.fields, cluster.fields.ssh) } });
    const handlerCases = entriesOf(
      HANDLER,
      host.fields.handlers,
      within(host.origin, "handlers"),
      Boolean(app),
    ).flatMap((handler) => {
      const { type = handler.id } = handler.fields;
      if (!Object.hasOwn(handlers, type))
        return (
          handler.origin.place.error(`no handler is called ${quote(type)}${didYouMean(type, Object.keys(handlers))}`) ??
          []
        );
      const steps = readValue(readSteps, handlers[type], top.place.at("handlers").at(type)) ?? [];
      const test = handlerTest(steps, { cluster: cluster.raw, host: host.raw, handler: handler.raw }, inventory);
      return steps.length
        ? add(name, handler, { test, fields: { title: `${host.title}: ${handler.title}`, test: "cluster/handler" } })
        : [];
    });
    const modules = entriesOf(MODULE, host.fields.modules, within(host.origin, "modules"), Boolean(app)).map(
      (module) => {
        const state = inventory.declare(cluster.id, host.id, module.id);
        const { version, available } = module.fields;
        if (!version && !app) module.origin.place.error('"version" is missing');
        if (!version) return { id: module.id, name: module.title, cases: handlerCases };
        top.secrets.collect([version, available]);
        const test = versionTest({ version, available }, state, top.secrets);
        return {
          id: module.id,
          name: module.title,
          cases: [
            add(name, module, { test, fields: { title: `${host.title}: ${module.title}`, test: "cluster/version" } }),
          ],
        };
      },
    );
    return { id: host.id, name: host.title, modules };
  };

  const found = entriesOf(CLUSTER, clusters, top, Boolean(app)).map((cluster): Cluster => {
    const name = add("clusters", cluster, { fields: { ...cluster.fields, ssh: undefined } });
    const hosts = entriesOf(HOST, cluster.fields.hosts, within(cluster.origin, "hosts"), Boolean(app)).map((host) =>
      readHost(cluster, name, host),
    );
    return { id: cluster.id, name: cluster.title, public: cluster.fields.public ?? false, hosts };
  });
  // Without an interval, deployment-dashboard checks once at the start.
  const root: RawCase = {
    name: "clusters",
    fields: { title: "Clusters", interval: app?.interval },
    origin: top,
    settings: app && !app.interval ? { timing: "once" } : {},
  };
  return { rawCases: found.length ? [root, ...rawCases] : [], clusters: found };
}
