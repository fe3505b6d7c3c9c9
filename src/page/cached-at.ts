/** The header on a response from the service worker's cache: when it came from the host, in epoch milliseconds. */
export const CACHED_AT = "X-Crowd-Status-Cached-At";
