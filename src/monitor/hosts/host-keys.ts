/** Decides whether an SSH server is the one that is expected, from `hostKey` or OpenSSH's `known_hosts`. */
import { createHash, createHmac } from "node:crypto";
import { readFile } from "node:fs/promises";
import type { ServerHostKeyAlgorithm } from "ssh2";
import { asciiHost, withoutTrailingDot } from "../../net/names/host-name.js";
import type { SSHTarget } from "../model/host.js";

export interface HostKeys {
  /** The kinds of key on record, so that the server does not offer another. Undefined for any. */
  algorithms?: ServerHostKeyAlgorithm[];
  /** Why this key is refused, or undefined if it is the right one. */
  refusal(key: Buffer): string | undefined;
}

interface KnownKey {
  revoked: boolean;
  /** `any` for a key that is known only by its fingerprint. */
  type: string;
  print: string;
}

/** By type of key, in order of preference. */
const ALGORITHMS: Record<string, ServerHostKeyAlgorithm[]> = {
  "ssh-ed25519": ["ssh-ed25519"],
  "ecdsa-sha2-nistp256": ["ecdsa-sha2-nistp256"],
  "ecdsa-sha2-nistp384": ["ecdsa-sha2-nistp384"],
  "ecdsa-sha2-nistp521": ["ecdsa-sha2-nistp521"],
  "ssh-rsa": ["rsa-sha2-512", "rsa-sha2-256"],
};

const KNOWN_HOSTS_LINE = /^\s*(?:(?<marker>@\S+)\s+)?(?<patterns>[^#\s]\S*)\s+(?<type>\S+)\s+(?<key>\S+)/;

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

/** The keys on record as lines of `known_hosts`. A `hostKey` replaces the files. */
async function knownLines({ hostKey, knownHosts }: SSHTarget): Promise<string[]> {
  if (hostKey) return hostKey.map((key) => (key.startsWith("SHA256:") ? `* any ${key}` : `* ${key}`));
  const texts = await Promise.all(knownHosts.map((file) => readFile(file, "utf8").catch(() => "")));
  return texts.flatMap((text) => text.split("\n"));
}

function keysFor(name: string, lines: string[]): KnownKey[] {
  const keys: KnownKey[] = [];
  for (const line of lines) {
    const { marker, patterns, type, key } = KNOWN_HOSTS_LINE.exec(line)?.groups ?? {};
    if (!patterns || !type || !key) continue;
    if (marker === "@cert-authority" || !namesHost(patterns, name)) continue;
    const print = type === "any" ? key : fingerprint(Buffer.from(key, "base64"));
    keys.push({ revoked: marker === "@revoked", type, print });
  }
  return keys;
}

function algorithmsFor(keys: KnownKey[]): ServerHostKeyAlgorithm[] | undefined {
  const types = new Set(keys.map(({ type }) => type));
  if (types.has("any")) return undefined;
  const algorithms = Object.entries(ALGORITHMS).flatMap(([type, names]) => (types.has(type) ? names : []));
  return algorithms.length ? algorithms : undefined;
}

export async function hostKeysOf(target: SSHTarget): Promise<HostKeys> {
  const { host, port, hostKey, knownHosts } = target;
  const entryName = (spelling: string): string => (port === 22 ? spelling : `[${spelling}]:${port}`).toLowerCase();
  const name = entryName(host);
  // A key may be on record under the name as it is written, or as DNS has it.
  const names = new Set([name, entryName(withoutTrailingDot(asciiHost(host) ?? host))]);
  const lines = await knownLines(target);
  const entries = [...names].flatMap((known) => keysFor(known, lines));
  const trusted = entries.filter(({ revoked }) => !revoked);
  const source = hostKey ? "hostKey" : knownHosts[0];
  return {
    algorithms: algorithmsFor(trusted),
    refusal(key) {
      const offered = fingerprint(key);
      if (entries.some(({ revoked, print }) => revoked && print === offered)) {
        return `The host key of ${name} is revoked (${offered})`;
      }
      if (trusted.some(({ print }) => print === offered)) return undefined;
      return trusted.length
        ? `The host key of ${name} has changed: it now offers ${offered}. Someone may be intercepting the connection. If the change is expected, update ${source}`
        : `The host key of ${name} is not known. If ${offered} is right, set it as hostKey, or add the host to ${source}`;
    },
  };
}
