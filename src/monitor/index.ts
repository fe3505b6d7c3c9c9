export type { Alert, AlerterModule } from "./alerts/alert.js";
export type { GroupModule } from "./cases/groups.js";
export type { TestModule } from "./checks/module.js";
export { ConfigError } from "./config/load.js";
export type { FixModule } from "./fixes/index.js";
export { Monitor, Monitor as default, type MonitorOptions, type SchedulerHandle } from "./monitor.js";
export type { RunHandle as Runner } from "./run/runner.js";
export type { StoreEntry, StoreModule } from "./stores/store.js";
