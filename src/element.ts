/** Importing this defines `<crowd-status>`. Without a DOM, as on a server, it does nothing. */
import { CrowdStatusElement } from "./page/element.js";

if (typeof document !== "undefined" && !customElements.get("crowd-status")) {
  customElements.define("crowd-status", CrowdStatusElement);
}

export { CrowdStatusElement };

declare global {
  interface HTMLElementTagNameMap {
    "crowd-status": CrowdStatusElement;
  }
}
