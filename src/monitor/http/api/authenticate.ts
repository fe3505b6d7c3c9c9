/** Appmonitor's two ways of naming a user: HTTP Basic, and an HMAC over the request. */
import { createHash, createHmac, timingSafeEqual } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { compare } from "bcryptjs";
import { MINUTE } from "../../../base/time.js";
import type { User } from "../../config/access.js";

type Users = Map<string, User>;

/** How old a signed request may be, so that one that was overheard cannot be replayed for long. */
const MAX_AGE = 5 * MINUTE;

/** Zone names that `date` prints and `Date.parse` does not know. */
const ZONES: Record<string, string> = {
  WET: "+0000",
  WEST: "+0100",
  BST: "+0100",
  CET: "+0100",
  CEST: "+0200",
  EET: "+0200",
  EEST: "+0300",
  MSK: "+0300",
  SAST: "+0200",
  IST: "+0530",
  JST: "+0900",
  KST: "+0900",
  AEST: "+1000",
  AEDT: "+1100",
  NZST: "+1200",
  NZDT: "+1300",
};

function sha256(text: string): Buffer {
  return createHash("sha256").update(text).digest();
}

/** Hashing first gives both sides one length, so that the time taken says nothing of the secret. */
function isSame(a: string, b: string): boolean {
  return timingSafeEqual(sha256(a), sha256(b));
}

/** Appmonitor's shell client sends nanoseconds and a local zone name. A name that is not known is taken as this machine's. */
function parseDate(date: string): number {
  const plain = date
    .replace(/(:\d\d)\.\d+/, "$1")
    .replace(/ ([+-]\d\d)$/, (_, hours) => ` ${hours}00`)
    .replace(/ ([A-Z]+)$/, (_, zone) => ` ${ZONES[zone] ?? zone}`);
  return Date.parse(plain) || Date.parse(plain.replace(/ [A-Z]+$/, ""));
}

/** Appmonitor signs with the Base64 of the digest's hex text, and not of its bytes. */
export function signature(secret: string, method: string, target: string, date: string): string {
  const hex = createHmac("sha1", secret).update([method, target, date].join("\n")).digest("hex");
  return Buffer.from(hex).toString("base64");
}

function splitLogin(login: string): { name: string; proof: string } {
  const colon = login.indexOf(":");
  return colon < 0 ? { name: "", proof: "" } : { name: login.slice(0, colon), proof: login.slice(colon + 1) };
}

function userBySignature(login: string, request: IncomingMessage, users: Users): User | undefined {
  const { method = "", url = "" } = request;
  const { date = "" } = request.headers;
  const { name, proof } = splitLogin(login);
  const user = users.get(name);
  // The comparison is made for an unknown name too, so that the time taken does not tell which names exist.
  const isSigned = isSame(proof, signature(user?.secret ?? "", method, url, date));
  const isRecent = Math.abs(Date.now() - parseDate(date)) <= MAX_AGE;
  return user?.secret && isSigned && isRecent ? user : undefined;
}

async function userByPassword(encoded: string, users: Users): Promise<User | undefined> {
  const { name, proof } = splitLogin(Buffer.from(encoded, "base64").toString());
  const user = users.get(name);
  if (user?.passwordhash) return (await compare(proof, user.passwordhash)) ? user : undefined;
  const matches = isSame(proof, user?.password ?? "");
  return user?.password && matches ? user : undefined;
}

/** The user that a request's `Authorization` proves, if any. */
export async function authenticate(request: IncomingMessage, users: Users): Promise<User | undefined> {
  const [, scheme = "", credentials = ""] = /^(\S+) +(.+)$/.exec(request.headers.authorization ?? "") ?? [];
  if (/^HMAC-SHA1$/i.test(scheme)) return userBySignature(credentials, request, users);
  if (/^Basic$/i.test(scheme)) return userByPassword(credentials, users);
  return undefined;
}
