/**
 * The service worker. It asks the host first, so that an edit shows after one reload, and answers from its cache when
 * the host fails. It handles the site's own files and nothing else.
 */
import { decodeText } from "../list/bytes.js";
import { parseJSON } from "../list/json.js";
import { CACHED_AT } from "./cached-at.js";

// The DOM's types and a worker's cannot be in one program, so these are the few that it needs.
interface WorkerEvent {
  request: Request;
  notification: Notification;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}
declare const self: {
  registration: ServiceWorkerRegistration;
  location: Location;
  clients: { claim(): Promise<void>; openWindow(url: string): Promise<unknown> };
  skipWaiting(): Promise<void>;
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
};

const FILES = [
  "",
  "crowd-status.js",
  "servers.json",
  "mirrors.json",
  "icon.svg",
  "manifest.webmanifest",
  "status.json",
];
/** How long the host gets before the cache answers; and how long once it has just failed to serve the page. */
const PATIENCE = 2500;
const SHORT_PATIENCE = 300;
/** A slow host may still refresh the cache, for this long. */
const GIVE_UP = 15_000;

const { scope } = self.registration;
const cacheName = `crowd-status ${scope}`;
const underWay = new Map<string, AbortController>();
let failedAt = 0;

/** `foreign` is someone else's page in the file's place, as on a parked domain. `broken` is the owner's typo. */
function inspect(name: string, bytes: Uint8Array): "sound" | "broken" | "foreign" {
  const text = decodeText(bytes);
  if (!name) return text.includes("<crowd-status") ? "sound" : "foreign";
  if (name.endsWith(".js")) return text.includes("crowd-status") && !/^\s*</.test(text) ? "sound" : "foreign";
  if (name.endsWith(".svg")) return /<html/i.test(text) ? "foreign" : "sound";
  try {
    parseJSON(text);
    return "sound";
  } catch {
    return /^\s*[[{/]/.test(text) ? "broken" : "foreign";
  }
}

/** The host's answer, or undefined if it has none worth showing. */
async function fromHost(name: string, request?: Request): Promise<Response | undefined> {
  // A hung request would hold the next one for the same URL back.
  underWay.get(name)?.abort();
  const abort = new AbortController();
  underWay.set(name, abort);
  const timer = setTimeout(() => abort.abort(), GIVE_UP);
  try {
    const { signal } = abort;
    const response = await fetch(request?.url ?? scope + name, {
      cache: "no-cache",
      redirect: request?.redirect,
      signal,
    });
    if (response.status >= 500) return undefined;
    // A login, a move or a removal is the host's own word, and is passed on.
    if (!response.ok) return response;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const state = inspect(name, bytes);
    if (state === "foreign") {
      // If the worker's own script is gone too, the owner has put something else here for good.
      if (name || (await fetch(self.location.href, { cache: "no-store", signal })).status !== 404) return undefined;
      await Promise.all([self.registration.unregister(), caches.delete(cacheName)]);
    }
    const headers = new Headers(response.headers);
    headers.set("Cache-Control", "no-cache");
    if (state === "sound") {
      const copy = new Response(bytes, { headers });
      copy.headers.set(CACHED_AT, String(Date.now()));
      await caches
        .open(cacheName)
        .then((cache) => cache.put(scope + name, copy))
        .catch(() => {});
    }
    return new Response(bytes, { headers });
  } catch {
    return undefined;
  } finally {
    clearTimeout(timer);
  }
}

async function answer(name: string, event: WorkerEvent): Promise<Response> {
  const cached = await caches.match(scope + name, { cacheName, ignoreVary: true });
  const fresh = fromHost(name, event.request);
  event.waitUntil(fresh);
  if (!cached) return (await fresh) ?? fetch(event.request);
  const wait = name && Date.now() - failedAt < 2 * PATIENCE ? SHORT_PATIENCE : PATIENCE;
  const response = await Promise.race([fresh, new Promise<undefined>((resolve) => setTimeout(resolve, wait))]);
  if (!name) failedAt = response ? 0 : Date.now();
  return response ?? cached;
}

self.addEventListener("install", (event) => {
  event.waitUntil(Promise.all(FILES.map((name) => fromHost(name))).then(() => self.skipWaiting()));
});

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(self.clients.openWindow(scope));
});

self.addEventListener("fetch", (event) => {
  const { url, method, cache } = event.request;
  const name = url
    .slice(scope.length)
    .replace(/[?#].*/, "")
    .replace(/^index\.html$/, "");
  // A check is `no-store` or carries a cache-busting parameter, and must see the real host.
  const isCheck = cache === "no-store" || /[?&]_=/.test(url);
  if (method === "GET" && url.startsWith(scope) && FILES.includes(name) && !isCheck)
    event.respondWith(answer(name, event));
});
