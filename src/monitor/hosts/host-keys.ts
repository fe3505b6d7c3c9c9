/** Decides whether an SSH server is the one that is expected, from `hostKey` or OpenSSH's `known_hosts`. */
import { createHash, createHmac } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { ServerHostKeyAlgorithm } from "ssh2";
import type { SSHTarget } from "../model/host.js";

export interface HostKeys {
  /** The kinds of key on record, so that the server does not offer another. Undefined for any. */
  algorithms?: ServerHostKeyAlgorithm[];
  /** Why this key is refused, or undefined if it is the right one. */
  refusal(key: Buffer): string | undefined;
}

const ALGORITHMS: [type: string, ...algorithms: ServerHostKeyAlgorithm[]][] = [
  ["ssh-ed25519", "ssh-ed25519"],
  ["ecdsa-sha2-nistp256", "ecdsa-sha2-nistp256"],
  ["ecdsa-sha2-nistp384", "ecdsa-sha2-nistp384"],
  ["ecdsa-sha2-nistp521", "ecdsa-sha2-nistp521"],
  ["ssh-rsa", "rsa-sha2-512", "rsa-sha2-256"],
];

function fingerprint(key: Buffer): string {
  return `SHA256:${createHash("sha256").update(key).digest("base64").replace(/=+$/, "")}`;
}

function namesHost(patterns: string, name: string): boolean {
  const [, , salt, hash] = patterns.split("|");
  if (salt) return createHmac("sha1", Buffer.from(salt, "base64")).update(name).digest("base64") === hash;
  const matching = patterns.split(",").filter((pattern) => {
    const source = pattern
      .replace(/^!/, "")
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    return new RegExp(`^${source}$`, "i").test(name);
  });
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith("!"));
}

export async function hostKeysOf({ host, port, hostKey, knownHosts }: SSHTarget): Promise<HostKeys> {
  const name = (port === 22 ? host : `[${host}]:${port}`).toLowerCase();
  const lines = hostKey
    ? hostKey.map((key) => `* ${key.startsWith("SHA256:") ? `any ${key}` : key}`)
    : (await Promise.all(knownHosts.map((file) => readFile(file, "utf8").catch(() => "")))).join("\n").split("\n");
  const entries = lines.flatMap((line) => {
    const [, marker, patterns, type, key] = /^\s*(?:(@\S+)\s+)?([^#\s]\S*)\s+(\S+)\s+(\S+)/.exec(line) ?? [];
    if (!patterns || !key || marker === "@cert-authority" || !namesHost(patterns, name)) return [];
    return [
      { revoked: marker === "@revoked", type, print: type === "any" ? key : fingerprint(Buffer.from(key, "base64")) },
    ];
  });
  const trusted = entries.filter(({ revoked }) => !revoked);
  const algorithms = ALGORITHMS.flatMap(([type, ...names]) =>
    trusted.some((entry) => entry.type === type) ? names : [],
  );
  const source = hostKey ? "hostKey" : knownHosts[0];
  return {
    algorithms: algorithms.length && !trusted.some(({ type }) => type === "any") ? algorithms : undefined,
    refusal(key) {
      const offered = fingerprint(key);
      if (entries.some(({ revoked, print }) => revoked && print === offered))
        return `The host key of ${name} is revoked (${offered})`;
      if (trusted.some(({ print }) => print === offered)) return undefined;
      return trusted.length
        ? `The host key of ${name} has changed: it now offers ${offered}. Someone may be intercepting the connection. If the change is expected, update ${source}`
        : `The host key of ${name} is not known. If ${offered} is right, set it as hostKey, or add the host to ${source}`;
    },
  };
}
