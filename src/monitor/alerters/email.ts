import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { messageOf } from "../../base/errors.js";
import { oneLine } from "../../base/text.js";
import { exactText, port, required } from "../../fields/config-values.js";
import type { Read } from "../../fields/fields.js";
import { choice, refuse, text, words } from "../../fields/values.js";
import type { Alerter, AnyAlert } from "../model/alert.js";
import { type Plugin, plugin } from "../model/plugin.js";
import { DELIVERY_TIMEOUT, DeliveryError } from "../model/sink.js";
import { factLines, wordingOf } from "../model/wording.js";

const FIELDS = {
  host: text,
  port,
  security: choice(["tls", "starttls", "optional", "none"]),
  ca: text,
  user: text,
  password: exactText,
  from: text,
  to: words,
  subject: choice(["plain", "supervisor"]),
};

/** sites-supervisor's users filter their mail on these words. */
function supervisorSubject({ kind, app, env, url }: AnyAlert): string {
  const service = [app, env].filter(Boolean).join("/");
  const about = [service, url].filter(Boolean).join(" ");
  return oneLine(`${kind === "down" ? "Negative" : "Positive"} alert: ${about}`);
}

function mailOf(alert: AnyAlert, subjectStyle: string | undefined): object {
  const wording = wordingOf(alert);
  const asSupervisor = subjectStyle === "supervisor" && (alert.kind === "down" || alert.kind === "recovered");
  return {
    subject: asSupervisor ? supervisorSubject(alert) : wording.subject,
    text: `${wording.subject}.\n\n${factLines(wording)}\n`,
    messageId: `<${alert.id}@crowd-status.invalid>`,
    headers: { "Auto-Submitted": "auto-generated" },
  };
}

function usualSecurity(fields: Read<typeof FIELDS>): "tls" | "starttls" | "optional" {
  if (fields.port === 465) return "tls";
  return fields.user || fields.port === 587 ? "starttls" : "optional";
}

export const email: Plugin<Alerter> = plugin(FIELDS, (fields, { dir }) => {
  const { user, security = usualSecurity(fields) } = fields;
  if (user && (security === "none" || security === "optional"))
    refuse('would send the password in the clear. Set "security" to starttls or tls');
  if (!fields.to?.length) refuse('"to" is missing');
  const envelope = { from: required(fields.from, "from"), to: fields.to };
  const options = {
    host: required(fields.host, "host"),
    port: fields.port ?? { tls: 465, starttls: 587, optional: 25, none: 25 }[security],
    secure: security === "tls",
    requireTLS: security === "starttls",
    ignoreTLS: security === "none",
    opportunisticTLS: security === "optional",
    auth: user ? { user, pass: required(fields.password, "password") } : undefined,
    connectionTimeout: DELIVERY_TIMEOUT,
    greetingTimeout: DELIVERY_TIMEOUT,
    socketTimeout: DELIVERY_TIMEOUT,
  };
  /** The alert that some recipients put off, and who they are. */
  let deferred: { id: string; to: string[] } | undefined;
  return {
    async deliver(alerts) {
      const { createTransport } = await import("nodemailer");
      // Where plain text would do, a relay's self-signed certificate is no reason to send nothing.
      const tls = {
        ca: fields.ca && (await readFile(resolve(dir, fields.ca))),
        rejectUnauthorized: security !== "optional",
      };
      const transport = createTransport({ ...options, tls });
      for (const alert of alerts) {
        const mail = mailOf(alert, fields.subject);
        const to = deferred?.id === alert.id ? deferred.to : envelope.to;
        // A refused login or address may yet be mended in the config. A refused message never will be.
        const { rejectedErrors = [] } = await transport.sendMail({ ...envelope, to, ...mail }).catch((error) => {
          throw new DeliveryError(
            messageOf(error),
            error.code === "EMESSAGE" && error.responseCode >= 500 ? "malformed" : "failed",
          );
        });
        // The server took it for some recipients, who must not get it twice.
        deferred = {
          id: alert.id,
          to: rejectedErrors.flatMap(({ responseCode = 0, recipient }) => (responseCode < 500 && recipient) || []),
        };
        const refusals = rejectedErrors.map(({ recipient, response }) => `${recipient}: ${response}`);
        if (refusals.length)
          throw new DeliveryError(`Not taken for ${refusals.join("; ")}`, deferred.to.length ? "failed" : "partial");
        deferred = undefined;
      }
    },
  };
});
