import type { Read } from "../fields/fields.js";
import type { Problem } from "../fields/problems.js";
import type { Check } from "../status/check.js";
import type { SETTINGS } from "./shapes.js";

export interface Page {
  /** A hash of the URL and the check, in the order in which that is written. Keys histories and snapshots. */
  id: string;
  /** The ids that the page has when its check is written in another order. A history may be kept under any of them. */
  otherIds: string[];
  /** The same for pages with the same URL and check, whatever they are called and in whatever order they are written. */
  checkId: string;
  /** As written in the list. */
  url: string;
  /** Resolved; absent when the URL is unusable. */
  href?: string;
  name: string;
  location?: string;
  description?: string;
  tags: string[];
  /** Absent when the page cannot be checked. `problem` then says why. */
  check?: Check;
  problem?: string;
  /** Whether the list names a timeout for this page. The check has one either way. */
  hasOwnTimeout?: boolean;
  /** The object that this page was read from. */
  source: object;
}

export interface Group {
  name: string;
  withLocations: boolean;
  pages: Page[];
}

export interface Notice {
  kind: "incident" | "maintenance" | "info";
  title: string;
  body?: string;
  /** Epoch milliseconds. */
  start?: number;
  end?: number;
  /** Absent when the notice is about every page. */
  pages?: Page[];
  /** Newest first. */
  updates: { at?: number; body: string }[];
}

export interface List {
  /** As written. `siteOf` finishes reading them. */
  settings: Read<typeof SETTINGS>;
  controls: string[];
  notices: Notice[];
  groups: Group[];
  /** The pages of all groups, in order. */
  pages: Page[];
  problems: Problem[];
  /** The value that was read. */
  source: unknown;
  /** What relative URLs were resolved against. */
  base?: string;
}
