/** Runs a host's handler: each step's request, then its actions in a chain, then its finalizers side by side. */
import { messageOf } from "../../base/errors.js";
import { isOwnFailure } from "../../net/failure.js";
import { isBug } from "../../system/bugs.js";
import { withDeadline } from "../../system/deadline.js";
import { callGuarded } from "../../system/user-code.js";
import { type Test, type TestContext, type TestVerdict, testVerdict } from "../model/test.js";
import { describeModule, type ModuleState } from "../model/versions.js";
import type { Inventory, ModuleUpdate } from "./inventory.js";
import type { Answer } from "./requests.js";
import { answers, type HttpOptions, httpBody, shellOutput } from "./requests.js";
import type { Step } from "./steps.js";

/** What a handler's functions are given, each with its `id`. */
export interface HandlerScope {
  cluster: Record<string, unknown>;
  host: Record<string, unknown>;
  handler: Record<string, unknown>;
}

/** The requests get this share of the time, so that the actions can still run on the answers of those that came. */
const REQUEST_SHARE = 0.8;

function request(step: Step, { cluster, host, handler }: HandlerScope, context: TestContext): Promise<unknown> {
  const { options, fn } = step;
  const get = (item: unknown): Promise<string> =>
    httpBody(item as HttpOptions, host.hostname as string | undefined, context);
  if (fn) {
    const params = { cluster, host, options: { ...options, ...(handler.options as object) } };
    return withDeadline(context.timeout, context.signal, () => callGuarded(context.timeout, () => fn(params)));
  }
  if (step.type === "ssh") return answers(options.commands as string[], (command) => shellOutput(command, context));
  return Array.isArray(options.requests) ? answers(options.requests, get) : get(options.request);
}

function failureOf(replies: Answer[]): TestVerdict | undefined {
  const failed = replies.filter((reply) => typeof reply !== "string");
  const [first] = failed;
  if (!first) return undefined;
  if (failed.length === replies.length)
    return testVerdict("offline", "host-unreachable", `Unreachable: ${first.error}`);
  return testVerdict("degraded", "partial", `${failed.length} of ${replies.length} requests failed: ${first.error}`);
}

/** Returns what went wrong, if anything. Only a failed request counts against the host. */
async function runStep(
  step: Step,
  scope: HandlerScope,
  dashboard: object,
  context: TestContext,
): Promise<TestVerdict | undefined> {
  let data: unknown;
  try {
    data = await request(step, scope, { ...context, timeout: Math.round(context.timeout * REQUEST_SHARE) });
  } catch (error) {
    if (isBug(error) || isOwnFailure(error)) throw error;
    return testVerdict("offline", "host-unreachable", `Unreachable: ${messageOf(error)}`);
  }
  const failure = step.type && Array.isArray(data) ? failureOf(data) : undefined;
  try {
    const limit = context.timeout;
    await withDeadline(limit, context.signal, async () => {
      for (const action of step.actions) data = await callGuarded(limit, () => action({ data }));
      const ends = await Promise.allSettled(
        step.finalizes.map(async (finalize) => callGuarded(limit, () => finalize({ data, dashboard, ...scope }))),
      );
      for (const end of ends) if (end.status === "rejected") throw end.reason;
    });
    return failure;
  } catch (error) {
    if (isBug(error)) throw error;
    return failure ?? testVerdict("unknown", "handler", `An action or finalizer failed: ${messageOf(error)}`);
  }
}

export function handlerTest(steps: Step[], scope: HandlerScope, inventory: Inventory): Test {
  return {
    unlisted: true,
    async run(context) {
      const updated = new Set<ModuleState>();
      const dashboard = {
        updateModule(update: ModuleUpdate): void {
          // A finalizer that comes back after its deadline has old news.
          const state = context.signal.aborted ? undefined : inventory.update(update);
          if (state) updated.add(state);
        },
      };
      const faults = await Promise.all(steps.map((step) => runStep(step, scope, dashboard, context)));
      const modules = [...updated].map((state) => ({ ...state }));
      const fault = ["offline", "degraded", "unknown"]
        .map((status) => faults.find((item) => item?.status === status))
        .find(Boolean);
      return {
        ...(fault ?? testVerdict("online", "ok", modules.map(describeModule).join(", ") || "No module was reported")),
        modules,
      };
    },
  };
}
