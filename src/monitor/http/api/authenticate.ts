/** Appmonitor's two ways of naming a user: HTTP Basic, and an HMAC over the request. */
import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { compare } from "bcryptjs";
import { MINUTE } from "../../../base/time.js";
import type { User } from "../../config/access.js";

/** How old a signed request may be, so that one that was overheard cannot be replayed for long. */
const MAX_AGE = 5 * MINUTE;

/** Zone names that `date` prints and `Date.parse` does not know. */
const ZONES: Record<string, string> = {
  ...{
    WET: "+0000",
    WEST: "+0100",
    BST: "+0100",
    CET: "+0100",
    CEST: "+0200",
    EET: "+0200",
    EEST: "+0300",
    MSK: "+0300",
  },
  ...{
    SAST: "+0200",
    IST: "+0530",
    JST: "+0900",
    KST: "+0900",
    AEST: "+1000",
    AEDT: "+1100",
    NZST: "+1200",
    NZDT: "+1300",
  },
};

/** Hashing first gives both sides one length, so that the time says nothing of the secret. */
function same(a: string, b: string): boolean {
  const [x, y] = [a, b].map((text) => createHash("sha256").update(text).digest()) as [Buffer, Buffer];
  return timingSafeEqual(x, y);
}

/** Appmonitor's shell client sends nanoseconds and a local zone name. A name that is not known is taken as this machine's. */
function timeOf(date: string): number {
  const plain = date
    .replace(/(:\d\d)\.\d+/, "$1")
    .replace(/ ([+-]\d\d)$/, (_, hours) => ` ${hours}00`)
    .replace(/ ([A-Z]+)$/, (whole, zone) => (ZONES[zone] ? ` ${ZONES[zone]}` : whole));
  return Date.parse(plain) || Date.parse(plain.replace(/ [A-Z]+$/, ""));
}

/** Base64 of the digest's hex text, and not of its bytes. */
export function signature(secret: string, method: string, target: string, date: string): string {
  return Buffer.from(createHmac("sha1", secret).update([method, target, date].join("\n")).digest("hex")).toString(
    "base64",
  );
}

function split(pair: string): [name: string, proof: string] {
  const colon = pair.indexOf(":");
  return colon < 0 ? ["", ""] : [pair.slice(0, colon), pair.slice(colon + 1)];
}

/** The user that a request's `Authorization` proves, if any. */
export async function authenticate(
  { headers, method = "", url = "" }: IncomingMessage,
  users: Map<string, User>,
): Promise<User | undefined> {
  const [, scheme = "", credentials = ""] = /^(\S+) +(.+)$/.exec(headers.authorization ?? "") ?? [];
  if (/^HMAC-SHA1$/i.test(scheme)) {
    const [name, proof] = split(credentials);
    const user = users.get(name);
    const signed = same(proof, signature(user?.secret ?? "", method, url, headers.date ?? ""));
    return signed && user?.secret && Math.abs(Date.now() - timeOf(headers.date ?? "")) <= MAX_AGE ? user : undefined;
  }
  if (!/^Basic$/i.test(scheme)) return undefined;
  const [name, password] = split(Buffer.from(credentials, "base64").toString());
  const user = users.get(name);
  const matches = user?.passwordhash
    ? await compare(password, user.passwordhash)
    : same(password, user?.password ?? "") && Boolean(user?.password);
  return matches ? user : undefined;
}
