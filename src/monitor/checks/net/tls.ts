import { readFile } from "node:fs/promises";
import { isIP } from "node:net";
import { resolve } from "node:path";
import { connect, type TLSSocket } from "node:tls";
import { DAY, showSpan } from "../../../base/time.js";
import { span } from "../../../fields/config-values.js";
import { text } from "../../../fields/values.js";
import { withFile } from "../../../system/files.js";
import { Limits } from "../../model/limits.js";
import { type TestPlugin, testPlugin, testVerdict, unanswered, withSlow } from "../../model/test.js";
import { ADDRESS, addressOf, probe } from "./socket.js";

interface Certificate {
  subject?: unknown;
  issuer?: unknown;
  certificateExpires: string;
  protocol: string | null;
  fault?: string;
}

const remaining = (certificate: Certificate): number => Date.parse(certificate.certificateExpires) - Date.now();

const limits = new Limits({
  validFor: {
    read: span(DAY),
    bound: "min",
    measure: remaining,
    label: "The time until the certificate expires",
    show: showSpan,
  },
});

function inspect(socket: TLSSocket): Certificate {
  const { subject, issuer, valid_to } = socket.getPeerCertificate();
  return {
    subject: subject?.CN,
    issuer: issuer?.CN,
    certificateExpires: new Date(Date.parse(valid_to) || 0).toISOString(),
    protocol: socket.getProtocol(),
    fault: socket.authorized ? undefined : String(socket.authorizationError),
  };
}

export const tls: TestPlugin = testPlugin(
  { runsCommands: false },
  { ...ADDRESS, servername: text, ca: text, ...limits.fields },
  (data, { dir }) => {
    const address = addressOf(data, 443);
    const servername = data.servername ?? (isIP(address.host) ? undefined : address.host);
    const caFile = data.ca && resolve(dir, data.ca);
    return {
      async run(context) {
        const ca = caFile && (await withFile("read", caFile, () => readFile(caFile)));
        context.log("REQUEST", `TLS ${address.host}:${address.port}`);
        // The handshake goes through with a bad certificate, so that it can be described. Nothing is sent after it.
        const open = (): TLSSocket => connect({ ...address, servername, ca, rejectUnauthorized: false });
        return probe(context, open, "secureConnect", inspect).then(([result, ms]) => {
          if (result.fault)
            return testVerdict("offline", "tls", `The certificate is not valid (${result.fault})`, result);
          const given = { warn: data.warn ?? { validFor: 14 * DAY }, error: data.error };
          return withSlow(
            { ...limits.judge(given, [["", result]], `Valid for ${showSpan(remaining(result))}`, context), result },
            ms,
            data.slow,
          );
        }, unanswered);
      },
    };
  },
);
