import { described, httpURL } from "../../fields/config-values.js";
import type { Read } from "../../fields/fields.js";
import { flag, type Reader, text, words } from "../../fields/values.js";
import type { HttpRequest } from "../../net/http.js";

const proxyURL: Reader<string> = described({ type: "string" }, (raw) =>
  httpURL(text(raw).includes("://") ? raw : `http://${text(raw)}`),
);

export const PROXY = { proxy: proxyURL, noProxy: words, useProxy: flag };

/** `noProxy` holds endings of host names. `useProxy` overrides it either way. */
export function proxyChooser({ proxy, noProxy = [], useProxy }: Read<typeof PROXY>): HttpRequest["proxy"] {
  if (!proxy) return undefined;
  const isExempt = (hostname: string): boolean =>
    noProxy.some((ending) => hostname.endsWith(ending.toLowerCase().replace(/^\*/, "")));
  return ({ hostname }) => ((useProxy ?? !isExempt(hostname)) ? proxy : undefined);
}
