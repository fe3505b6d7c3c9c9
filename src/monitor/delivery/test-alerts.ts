import { randomUUID } from "node:crypto";
import { messageOf, ReadError } from "../../base/errors.js";
import { oneLine } from "../../base/text.js";
import type { Config } from "../config/config.js";
import type { Alert } from "../model/alert.js";
import { DELIVERY_TIMEOUT } from "../model/sink.js";
import { withDeadline } from "../../system/deadline.js";
import { paint } from "../../system/terminal.js";

/** Sends one alert through each alerter, and returns the exit code. */
export async function testAlerts({ alerters, name: monitor, secrets }: Config): Promise<number> {
  if (!alerters.size) throw new ReadError("The config has no alerters");
  const time = new Date().toISOString();
  const alert: Omit<Alert, "id"> = {
    kind: "test",
    monitor,
    case: "test",
    title: "Test",
    from: "online",
    to: "online",
    reason: "test",
    message: "This alerter works",
    time,
    since: time,
  };
  let failed = false;
  for (const [name, alerter] of alerters) {
    const error = await withDeadline(2 * DELIVERY_TIMEOUT, undefined, (signal) =>
      alerter.deliver([{ id: randomUUID(), ...alert }], signal),
    ).then(() => undefined, messageOf);
    console.log(
      `${error === undefined ? paint("green", "✔  sent") : paint("red", "✘  failed")} ${oneLine(name)}${error ? `: ${oneLine(secrets.hide(error))}` : ""}`,
    );
    failed ||= error !== undefined;
  }
  return failed ? 2 : 0;
}
