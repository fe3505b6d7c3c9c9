/** A module whose versions need no code: each comes from a URL, from a command, or is written out. */
import { messageOf } from "../../base/errors.js";
import { MAX_REPLY_BYTES } from "../../base/limits.js";
import { isRecord, isScalar, valueAt } from "../../base/values.js";
import { commandLine, described, nested } from "../../fields/config-values.js";
import { schemaOf } from "../../fields/json-schema.js";
import type { Reader } from "../../fields/values.js";
import { propertyPath, refuse, text } from "../../fields/values.js";
import { isOwnFailure } from "../../net/failure.js";
import { isBug } from "../../system/bugs.js";
import { withDeadline } from "../../system/deadline.js";
import { REQUEST, requestOf, send } from "../checks/web/request.js";
import type { Origin } from "../model/plugin.js";
import { type Test, type TestContext, testVerdict } from "../model/test.js";
import { describeModule, type ModuleState } from "../model/versions.js";

const pattern: Reader<RegExp> = described({ type: "string" }, (raw) => {
  try {
    return new RegExp(text(raw), "m");
  } catch (error) {
    return refuse(messageOf(error));
  }
});

const readFields = nested({ ...REQUEST, command: commandLine, propertyName: propertyPath, pattern });

type Source = ReturnType<typeof readFields> | string;

export const versionSource: Reader<Source> = described({ anyOf: [schemaOf(readFields), schemaOf(text)] }, (raw) => {
  if (!isRecord(raw)) return text(raw);
  const fields = readFields(raw);
  return Boolean(fields.url) === Boolean(fields.command) ? refuse('needs either "url" or "command"') : fields;
});

/** The source answered, but not with a version. */
class NoVersion extends Error {}

async function fetchText(source: Exclude<Source, string>, origin: Origin, context: TestContext): Promise<string> {
  const { command } = source;
  if (command) {
    const { code, stdout, stderr } = await withDeadline(context.timeout, context.signal, () => context.run(command));
    if (code !== 0) {
      const [complaint] = origin.secrets.hide(stderr).trim().split("\n");
      throw new NoVersion(`the command failed: ${complaint || `exit code ${code}`}`);
    }
    // `nginx -v` and `java -version` print to stderr.
    return stdout.trim() || stderr;
  }
  const { code, body } = await send({ ...requestOf(source, origin), limit: MAX_REPLY_BYTES }, context);
  if (code >= 500) throw new Error(`HTTP ${code}`);
  if (code >= 400) throw new NoVersion(`HTTP ${code}`);
  return String(body);
}

function propertyOf(json: string, path: string[]): string {
  let value: unknown;
  try {
    value = valueAt(JSON.parse(json), ...path);
  } catch {
    throw new NoVersion("the reply is not JSON");
  }
  if (!isScalar(value)) throw new NoVersion(`the reply has no single value at ${path.join(".")}`);
  return String(value);
}

/** Matches the whole text if it is one word, or else the first thing in it that looks like a version. */
function usualPattern(value: string): RegExp {
  return /^[\w.:+~-]{1,80}$/.test(value) ? /.+/ : /^(?!<).*?(\d+\.\d[\w.+~-]*)/;
}

async function readVersion(source: Source, origin: Origin, context: TestContext): Promise<string> {
  if (typeof source === "string") return source;
  const reply = (await fetchText(source, origin, context)).trim();
  const path = source.propertyName ?? (reply.startsWith("{") && !source.pattern ? ["version"] : undefined);
  // The pattern could pick a part of a secret, which masking would no longer know.
  const value = origin.secrets.hide(path ? propertyOf(reply, path) : reply).slice(0, 10_000);
  const match = (source.pattern ?? usualPattern(value)).exec(value);
  if (!match) throw new NoVersion("the reply holds no version");
  return (match[1] ?? match[0]).slice(0, 80);
}

export function versionTest(
  sources: { version: Source; available?: Source },
  module: ModuleState,
  origin: Origin,
): Test {
  return {
    unlisted: true,
    async run(context) {
      const [installed, available] = await Promise.allSettled(
        [sources.version, sources.available].map((source) => source && readVersion(source, origin, context)),
      );
      for (const reading of [installed, available]) {
        if (reading?.status === "rejected" && isBug(reading.reason)) throw reading.reason;
      }
      if (installed?.status === "rejected") {
        if (isOwnFailure(installed.reason)) throw installed.reason;
        const why = messageOf(installed.reason);
        return installed.reason instanceof NoVersion
          ? testVerdict("unknown", "no-version", `No version: ${why}`)
          : testVerdict("offline", "host-unreachable", `Unreachable: ${why}`);
      }
      const newest = available?.status === "fulfilled" ? available.value : undefined;
      const state = {
        ...module,
        version: installed?.value,
        available: newest ? { version: newest } : undefined,
        updatedAt: Date.now(),
      };
      const doubt =
        available?.status === "rejected" ? `; the available version is not known: ${messageOf(available.reason)}` : "";
      return { ...testVerdict("online", "ok", describeModule(state) + doubt), modules: [state] };
    },
  };
}
