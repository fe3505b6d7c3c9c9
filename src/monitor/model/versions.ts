/** What is known of one module on one host. */
export interface ModuleState {
  cluster: string;
  host: string;
  module: string;
  version?: string;
  build?: string;
  release?: string;
  available?: { version?: string; build?: string; release?: string };
  states?: Record<string, unknown>;
  /** Epoch milliseconds. */
  updatedAt?: number;
}

export function releaseOf(state: ModuleState["available"]): string | undefined {
  return state?.release ?? ([state?.version, state?.build].filter(Boolean).join("-") || undefined);
}

const PRERELEASE = /^(alpha|beta|rc|pre|dev|snapshot|a|b)$/i;

/** Negative when `a` is older. Undefined when the two cannot be ordered, as commit hashes cannot. */
export function compareVersions(a: string, b: string): number | undefined {
  if (a === b) return 0;
  const [left, right] = [a, b].map((text) => text.replace(/^v|\+.*/gi, "")) as [string, string];
  if (![left, right].every((text) => /^\d+([.:_~-]|$)/.test(text))) return undefined;
  const [x = [], y = []] = [left, right].map((text): string[] => text.match(/\d+|[a-z]+/gi) ?? []);
  // At each place: a prerelease word, then nothing or 0, then any other word, then a number.
  const rank = (part = "0"): number => (PRERELEASE.test(part) ? 0 : /^0+$/.test(part) ? 1 : /^\d/.test(part) ? 3 : 2);
  for (let index = 0; index < Math.max(x.length, y.length); index++) {
    const order =
      rank(x[index]) - rank(y[index]) || (x[index] ?? "0").localeCompare(y[index] ?? "0", "en", { numeric: true });
    if (order) return Math.sign(order);
  }
  return 0;
}

/** The release to update to, if there is one. A newer installed version is not outdated. */
export function updateFor(state: ModuleState): string | undefined {
  const [installed, available] = [releaseOf(state), releaseOf(state.available)];
  return installed && available && (compareVersions(installed, available) ?? -1) < 0 ? available : undefined;
}

export function describeModule(state: ModuleState): string {
  const update = updateFor(state);
  return `${state.module} ${releaseOf(state) ?? "not found"}${update ? ` (${update} available)` : ""}`;
}

export interface Cluster {
  id: string;
  name: string;
  public: boolean;
  /** `cases` are the names of the cases that look at each host, and at each module. */
  hosts: { id: string; name: string; modules: { id: string; name: string; cases: string[] }[] }[];
}
