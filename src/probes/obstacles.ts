/** Cases where the browser, not the service, is why a check cannot be made. Each gives `unknown`. */
import { isHTTP, isLoopback } from "../base/urls.js";
import { conclude, type Reason, type UntimedVerdict } from "../status/verdict.js";

const PRIVATE_HOST = /^((10|192\.168|169\.254|172\.(1[6-9]|2\d|3[01]))(\.\d+){2,3}|\[f[cde].*\]|.*\.local)$/;

function obstacle(reason: Reason, detail?: string): UntimedVerdict {
  return conclude("unknown", reason, "none", detail);
}

/** What is plain without sending anything. */
export function obstacleBefore(url: string): UntimedVerdict | undefined {
  const { protocol, hostname, origin, username, password } = new URL(url);
  if (!isHTTP(url)) return obstacle("scheme", protocol);
  // `fetch` refuses these, which would look like a dead host.
  if (username || password) return obstacle("scheme", "user:password@");
  if (isLoopback(hostname) || origin === globalThis.location?.origin) return undefined;
  if (protocol === "http:" && globalThis.location?.protocol === "https:") return obstacle("mixed-content");
  return globalThis.navigator?.onLine === false ? obstacle("visitor-offline") : undefined;
}

const blocked = new Set<string>();
let watching = false;

function blockKey(kind: string, url: string): string {
  return `${kind} ${url.split(/[?#]/)[0]}`;
}

/** A blocked request fails like a dead host. Only this event tells them apart. */
export function watchPolicy(): void {
  if (watching || typeof document === "undefined") return;
  watching = true;
  document.addEventListener("securitypolicyviolation", ({ disposition, effectiveDirective, blockedURI }) => {
    if (disposition !== "report") blocked.add(blockKey(effectiveDirective, blockedURI));
  });
}

/** Call it after a failure. */
export async function policyBlock(
  directive: "connect-src" | "img-src",
  url: string,
): Promise<UntimedVerdict | undefined> {
  // The event is queued as a task of its own.
  await new Promise((resolve) => setTimeout(resolve));
  const isBlocked = [url, new URL(url).origin].some((reported) => blocked.has(blockKey(directive, reported)));
  return isBlocked ? obstacle("csp") : undefined;
}

function spaceOf(hostname: string): "loopback-network" | "local-network" | undefined {
  return isLoopback(hostname) ? "loopback-network" : PRIVATE_HOST.test(hostname) ? "local-network" : undefined;
}

/** Address spaces in which something has answered, so that no permission can be in the way. */
const reached = new Set<string | undefined>();

export function noteAnswer(url: string): void {
  reached.add(spaceOf(new URL(url).hostname));
}

async function permissionState(name: string): Promise<PermissionState | undefined> {
  try {
    return (await navigator.permissions.query({ name } as PermissionDescriptor)).state;
  } catch {
    return undefined;
  }
}

async function localNetworkBlock(url: string, timedOut: boolean): Promise<UntimedVerdict | undefined> {
  const space = spaceOf(new URL(url).hostname);
  const ownHost = globalThis.location?.hostname;
  // Only a public page needs the permission. A file has no host name.
  if (!space || !ownHost || spaceOf(ownHost) || reached.has(space)) return undefined;
  const state = (await permissionState(space)) ?? (await permissionState("local-network-access"));
  // A request waits for as long as the prompt is open.
  return state === "denied" || (state === "prompt" && timedOut) ? obstacle("local-network") : undefined;
}

/** What may explain that a URL gave no answer. */
export async function obstacleAfter(url: string, timedOut: boolean): Promise<UntimedVerdict | undefined> {
  return obstacleBefore(url) ?? (await policyBlock("connect-src", url)) ?? (await localNetworkBlock(url, timedOut));
}
