/** A user's own test, fix, group, alerter and store, written against release 1's types. */
import type { Status } from "crowd-status";
import type {
  Alert,
  AlerterModule,
  FixModule,
  GroupModule,
  StoreEntry,
  StoreModule,
  TestModule,
} from "crowd-status/monitor";
import { is } from "./expect-type.js";

type Mine = { limit: number };

const LOG_TYPES = [
  "RESULT",
  "REQUEST",
  "STATUS",
  "PROCESS",
  "EXITCODE",
  "DATA",
  "RESPONSE",
  "RETURN",
  "STDERR",
  "STDOUT",
  "VALIDATE",
] as const;
const ANSWERS = ["OK", "WARN", "ERROR", "NODATA", "online", "degraded", "offline", "unknown", "maintenance"] as const;

async function useContext({ signal, timeout, run, log }: Parameters<TestModule>[1]): Promise<void> {
  is<AbortSignal>()(signal);
  is<number>()(timeout);
  for (const type of LOG_TYPES) log(type, {});
  const { code, stdout, stderr } = await run(["true"]);
  is<number | null>()(code);
  is<string>()(stdout);
  is<string>()(stderr);
}

export const tests: TestModule[] = [() => true, async () => false, ...ANSWERS.map((status) => () => ({ status }))];
export const test: TestModule<Mine> = async ({ limit }, context) => {
  is<number>()(limit);
  await useContext(context);
  return { status: "OK", message: "", result: {} };
};

export const fixes: FixModule[] = [
  {},
  { analyze: () => false },
  { analyze: () => "" },
  { analyze: () => ({ message: "" }) },
];
export const fix: FixModule<Mine> = {
  async analyze({ limit }, context) {
    is<number>()(limit);
    is<Record<string, unknown>>()(context.data);
    is<unknown>()(context.result);
    await useContext(context);
    return { message: "", repairable: true };
  },
  repair: (_settings, context) => useContext(context),
};

export const groups: GroupModule[] = [() => [], async () => [{ id: "a" }]];
export const group: GroupModule<Mine> = ({ limit }, { signal }) => {
  is<number>()(limit);
  is<AbortSignal>()(signal);
  return [];
};

function useSubject(subject: Alert | StoreEntry): void {
  for (const key of ["monitor", "case", "title", "reason", "message", "time"] as const) is<string>()(subject[key]);
  for (const key of ["url", "app", "env"] as const) is<string | undefined>()(subject[key]);
}

const subject = { monitor: "", case: "", title: "", reason: "", message: "", time: "" };
export const alerts: Alert[] = (["down", "recovered", "test"] as const).map((kind) => ({
  ...subject,
  id: "",
  kind,
  from: "online",
  to: "offline",
  since: "",
}));
export const entry: StoreEntry = { ...subject, status: "online", flipped: false };

export const alerters: AlerterModule[] = [() => {}, async () => 1];
export const alerter: AlerterModule<Mine> = (alert, { limit }, { signal }) => {
  useSubject(alert);
  is<string>()(alert.id);
  is<string>()(alert.kind);
  is<Status>()(alert.from);
  is<Status>()(alert.to);
  is<string>()(alert.since);
  is<number | undefined>()(alert.seconds);
  is<number>()(limit);
  is<AbortSignal>()(signal);
};

export const stores: StoreModule[] = [() => {}, async () => 1];
export const store: StoreModule<Mine> = (entries, { limit }, { signal }) => {
  for (const item of entries) {
    useSubject(item);
    is<Status>()(item.status);
    is<Status | undefined>()(item.previous);
    is<number | undefined>()(item.ms);
    is<boolean>()(item.flipped);
  }
  is<number>()(limit);
  is<AbortSignal>()(signal);
};
