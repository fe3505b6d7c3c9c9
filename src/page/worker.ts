/**
 * The service worker. It asks the host first, so that an edit shows after one reload, and answers from its cache when
 * the host fails. It handles the site's own files and nothing else. The lists are kept by the page, which
 * alone can tell a good one.
 */
import { looksLikeHTML } from "../base/text.js";
import { waitAtMost } from "./live/wait.js";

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

/** The name of the page itself, among the names of the site's files. */
const PAGE = "";
const FILES = [PAGE, "crowd-status.js", "icon.svg", "manifest.webmanifest", "status.json"];
/** How long the host gets before the cache answers; and how long once it has just failed to serve the page. */
const PATIENCE = 2500;
const SHORT_PATIENCE = 300;
/** A slow host may still refresh the cache, for this long. */
const GIVE_UP = 15_000;

const { scope } = self.registration;
const cacheName = `crowd-status ${scope}`;
const underWay = new Map<string, { abort: AbortController; since: number }>();
/** When the host last failed to serve the page; 0 once it has served it. */
let pageFailedAt = 0;

/** False for someone else's page in the file's place, as on a parked domain. */
function isOurs(name: string, text: string): boolean {
  if (name === PAGE) return text.includes("<crowd-status");
  if (name.endsWith(".js")) return text.includes("crowd-status") && !looksLikeHTML(text);
  if (name.endsWith(".svg")) return !/<html/i.test(text);
  return /^\s*\{/.test(text);
}

/** A hung request would hold back the next one for the same URL, so it is aborted. */
function startRequest(name: string): AbortController {
  const earlier = underWay.get(name);
  const hungAfter = pageFailedAt ? 0 : PATIENCE;
  if (earlier && Date.now() - earlier.since >= hungAfter) earlier.abort.abort();
  const abort = new AbortController();
  underWay.set(name, { abort, since: Date.now() });
  return abort;
}

async function keep(name: string, response: Response): Promise<void> {
  try {
    const cache = await caches.open(cacheName);
    await cache.put(scope + name, response);
  } catch {
    // A full or forbidden cache must not cost the visitor the answer.
  }
}

/** If the worker's own script is gone, the owner has put something else in the site's place for good. */
async function isSiteGone(signal: AbortSignal): Promise<boolean> {
  const response = await fetch(self.location.href, { cache: "no-store", signal });
  return response.status === 404;
}

/** The host's answer, or undefined if it has none worth showing. */
async function fromHost(name: string, request?: Request): Promise<Response | undefined> {
  const abort = startRequest(name);
  const { signal } = abort;
  const timer = setTimeout(() => abort.abort(), GIVE_UP);
  try {
    const response = await fetch(request?.url ?? scope + name, {
      cache: "no-cache",
      redirect: request?.redirect,
      signal,
    });
    if (response.status >= 500) return undefined;
    // A login, a move or a removal is the host's own word, and is passed on.
    if (!response.ok) return response;
    const bytes = new Uint8Array(await response.arrayBuffer());
    const headers = new Headers(response.headers);
    headers.set("Cache-Control", "no-cache");
    if (isOurs(name, new TextDecoder().decode(bytes))) {
      await keep(name, new Response(bytes, { headers }));
      return new Response(bytes, { headers });
    }
    const replaced = name === PAGE && (await isSiteGone(signal));
    if (!replaced) return undefined;
    await Promise.all([self.registration.unregister(), caches.delete(cacheName)]);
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
  const pageJustFailed = Date.now() - pageFailedAt < 2 * PATIENCE;
  const patience = name !== PAGE && pageJustFailed ? SHORT_PATIENCE : PATIENCE;
  const response = await waitAtMost(patience, fresh);
  if (name === PAGE) pageFailedAt = response ? 0 : Date.now();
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
    .replace(/^index\.html$/, PAGE);
  const isSiteFile = url.startsWith(scope) && FILES.includes(name);
  // A check is `no-store` or carries a cache-busting parameter, and must see the real host.
  const isCheck = cache === "no-store" || /[?&]_=/.test(url);
  if (method === "GET" && isSiteFile && !isCheck) event.respondWith(answer(name, event));
});
