import type { SnapshotCluster, VersionCell } from "../../status/snapshot.js";
import type { CaseState } from "../history/advance.js";
import type { Cluster } from "../model/versions.js";
import { compareVersions, type ModuleState, releaseOf, updateFor } from "../model/versions.js";

function cellOf(module: ModuleState | undefined, watchers: (CaseState | undefined)[]): VersionCell {
  const { updating, stopped, started } = module?.states ?? {};
  const unreachable = watchers.some((state) => state?.verdict.status === "offline");
  const state = unreachable
    ? "unreachable"
    : updating
      ? "updating"
      : stopped || started === false
        ? "stopped"
        : undefined;
  // A version that could not be read again is shown only beside the word that says so.
  const unread = !unreachable && watchers.length > 0 && watchers.every((item) => item?.verdict.status === "unknown");
  return unread ? {} : { version: releaseOf(module), update: module && updateFor(module), state };
}

/** Modules by host, for each cluster. `stateOf` takes a case's name. */
export function matrixOf(clusters: Cluster[], stateOf: (name: string) => CaseState | undefined): SnapshotCluster[] {
  // A handler may report on another host's modules, so all reports are pooled, with the newest last.
  const names = new Set(
    clusters.flatMap(({ hosts }) => hosts.flatMap(({ modules }) => modules.flatMap(({ cases }) => cases))),
  );
  const reports = [...names]
    .flatMap((name) => stateOf(name)?.modules ?? [])
    .sort((a, b) => (a.updatedAt ?? 0) - (b.updatedAt ?? 0));
  const known = new Map(
    reports.map((report) => [JSON.stringify([report.cluster, report.host, report.module]), report]),
  );

  return clusters.map(({ id: cluster, name, hosts }) => ({
    name,
    hosts: hosts.map((host) => host.name),
    modules: [...new Map(hosts.flatMap(({ modules }) => modules.map(({ id, name }) => [id, name] as const)))].map(
      ([id, name]) => {
        const cells = hosts.map((host) => {
          const module = host.modules.find((item) => item.id === id);
          return module ? cellOf(known.get(JSON.stringify([cluster, host.id, id])), module.cases.map(stateOf)) : null;
        });
        const [first, ...rest] = cells.flatMap((cell) => (cell?.state !== "unreachable" && cell?.version) || []);
        return {
          name,
          differs: rest.some((version) => compareVersions(first as string, version) !== 0) || undefined,
          cells,
        };
      },
    ),
  }));
}
