import { MINUTE } from "../../base/time.js";
import type { Secrets } from "../../system/secrets.js";
import type { Alert } from "../model/alert.js";
import type { CaseSettings } from "../model/case.js";
import type { Sink } from "../model/sink.js";
import type { StoreEntry } from "../model/store.js";
import type { Cluster } from "../model/versions.js";
import type { Access } from "./access.js";
import type { LiveTree } from "./live-tree.js";
import type { SiteConfig } from "./site.js";

export interface Config {
  /** The witness's name. */
  name: string;
  liveTree: LiveTree;
  defaults: CaseSettings;
  site?: SiteConfig;
  baseURL?: string;
  clusters: Cluster[];
  alerters: Map<string, Sink<Alert>>;
  /** Those that a case with no `alerts.to` uses. */
  defaultAlerters: string[];
  stores: Map<string, Sink<StoreEntry>>;
  access: Access;
  /** From `app.init`. */
  port?: number;
  secrets: Secrets;
  warnings: string[];
}

export function intervalOf({ defaults: { timing } }: Config): number {
  return typeof timing === "object" && "interval" in timing ? timing.interval : MINUTE;
}

export function validityOf(config: Config, given: number | undefined): number {
  return given ?? Math.max(15 * MINUTE, 3 * intervalOf(config));
}
