/** A program written against release 1's "crowd-status/element". It is compiled, and then run in Node. */
import assert from "node:assert/strict";
import type { ServerList, ServerPage } from "crowd-status";
import { CrowdStatusElement } from "crowd-status/element";
import { is } from "./expect-type.js";

export function useMembers(): void {
  const element = document.createElement("crowd-status");
  is<CrowdStatusElement>()(element);
  is<HTMLElement>()(new CrowdStatusElement());
  for (const name of ["src", "mirrors", "group", "tags", "href"] as const) {
    is<string | undefined>()(element[name]);
    element[name] = "";
    element[name] = undefined;
  }
  is<ServerList | undefined>()(element.servers);
  element.servers = [{ pages: [] }];
  element.servers = { groups: [] };
  for (const view of ["full", "list", "badge", undefined] as const) element.view = view;
  is<boolean | undefined>()(element.standalone);
  element.standalone = true;
  element.lang = "de";
  is<Promise<void>>()(element.refresh());
  is<Promise<boolean>>()(element.updateComplete);
  element.addEventListener("itemready", ({ detail }) => is<ServerPage>()(detail));
  element.addEventListener("ready", ({ detail }) => is<number>()(detail.length), { once: true });
  element.addEventListener("empty", ({ detail }) => is<null>()(detail));
  element.addEventListener("click", (event) => is<MouseEvent>()(event));
  element.addEventListener("mine", (event) => is<Event>()(event));
}

assert.equal(typeof CrowdStatusElement.prototype.refresh, "function");
console.log("element ran");
