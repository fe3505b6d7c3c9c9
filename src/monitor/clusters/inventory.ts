import { isRecord, isScalar, valueAt } from "../../base/values.js";
import type { ModuleState } from "../model/versions.js";

export interface ModuleUpdate {
  clusterId: string;
  hostId: string;
  moduleId: string;
  data?: unknown;
  states?: unknown;
}

/** A release that was worked out for an earlier version must not outlive it. */
function merged(old: ModuleState["available"], data: unknown): ModuleState["available"] {
  const entries = ["version", "build", "release"]
    .map((key) => [key, valueAt(data, key)])
    .filter(([, value]) => isScalar(value) && value !== "");
  const given = Object.fromEntries(entries.map(([key, value]) => [key, String(value)]));
  const moved = ["version", "build"].some((key) => given[key] && valueAt(old, key) && given[key] !== valueAt(old, key));
  return { ...old, ...(moved && { release: undefined }), ...given };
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
    const available = valueAt(data, "available");
    return Object.assign(state, merged(state, data), {
      available: available ? merged(state.available, available) : state.available,
      states: isRecord(states) ? { ...state.states, ...states } : state.states,
      updatedAt: Date.now(),
    });
  }
}
