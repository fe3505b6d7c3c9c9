import { httpURL, required } from "../../fields/config-values.js";
import type { Read } from "../../fields/fields.js";
import { httpRequest } from "../../net/http.js";
import type { Alerter, AnyAlert } from "../model/alert.js";
import type { Origin } from "../model/plugin.js";
import { PROXY, proxyChooser } from "../model/proxy.js";
import { DELIVERY_TIMEOUT, MAX_COMPLAINT_BYTES, requireSuccess } from "../model/sink.js";

export const ENDPOINT = { url: httpURL, ...PROXY };

/** An alerter that posts JSON. Its URL is its password. */
export function poster(
  fields: Read<typeof ENDPOINT> & { headers?: Record<string, string> },
  origin: Origin,
  bodyOf: (alert: AnyAlert) => unknown,
): Alerter {
  const url = required(fields.url, "url");
  origin.secrets.addURL(url);
  const request = {
    url,
    method: "POST",
    headers: { "content-type": "application/json", ...fields.headers },
    proxy: proxyChooser(fields, origin),
    limit: MAX_COMPLAINT_BYTES,
    // A success whose body then breaks off must not be sent again.
    readsBodyOf: (code: number): boolean => code >= 300,
  };
  return {
    async deliver(alerts, signal) {
      for (const alert of alerts) {
        const body = JSON.stringify(bodyOf(alert));
        // A redirect would turn the POST into a GET, and its 200 would pass for a delivery.
        const response = await httpRequest({ ...request, body, signal, redirects: 0, timeout: DELIVERY_TIMEOUT });
        requireSuccess(response);
      }
    },
  };
}
