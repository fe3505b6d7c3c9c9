import { isRecord, isScalar, valueAt } from "../../base/values.js";
import type { ModuleState } from "../model/versions.js";

export interface ModuleUpdate {
  clusterId: string;
  hostId: string;
  moduleId: string;
  data?: unknown;
  states?: unknown;
}

type Version = Pick<ModuleState, "version" | "build" | "release">;

/** A release that was worked out for an earlier version must not outlive it. */
function merged(old: Version | undefined, data: unknown): Version {
  const given: Version = {};
  for (const key of ["version", "build", "release"] as const) {
    const value = valueAt(data, key);
    if (isScalar(value) && value !== "") given[key] = String(value);
  }
  const changes = (key: keyof Version): boolean => Boolean(given[key] && old?.[key] && given[key] !== old[key]);
  if (changes("version") || changes("build")) return { ...old, release: undefined, ...given };
  return { ...old, ...given };
}

/** The modules of every host of one config, as its handlers report them. */
export class Inventory {
  readonly #states = new Map<string, ModuleState>();

  declare(cluster: string, host: string, module: string): ModuleState {
    const state = { cluster, host, module };
    this.#states.set(JSON.stringify([cluster, host, module]), state);
    return state;
  }

  /** Merges in what is given. Returns the module, or undefined when there is none by those ids. */
  update({ clusterId, hostId, moduleId, data, states }: ModuleUpdate): ModuleState | undefined {
    const state = this.#states.get(JSON.stringify([clusterId, hostId, moduleId]));
    if (!state) return undefined;
    const current = merged(state, data);
    for (const key of ["version", "build", "release"] as const) {
      if (key in current) state[key] = current[key];
    }
    const available = valueAt(data, "available");
    state.available = available ? merged(state.available, available) : state.available;
    state.states = isRecord(states) ? { ...state.states, ...states } : state.states;
    state.updatedAt = Date.now();
    return state;
  }
}
