import type { Read } from "../fields/fields.js";
import type { Problem } from "../fields/problems.js";
import type { Check } from "../status/check.js";
import type { SETTINGS } from "./shapes.js";

export interface ListedPage {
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
  /** What its ids are made from: its URL and its check, even if that has a mistake. Absent if it is no page at all. */
  subject?: [url: string, check: Check | undefined];
  /** The object that this page was read from. */
  source: object;
}

export interface PageIds {
  /** A hash of the URL and the check, in the order in which that is written. Keys histories and snapshots. */
  id: string;
  /** The ids that the page has when its check is written in another order. A history may be kept under any of them. */
  otherIds: string[];
  /** The same for pages with the same URL and check, whatever they are called and in whatever order they are written. */
  checkId: string;
}

/** A page of a site. `dashboard.js` keeps no history, and so does without the ids. */
export type Page = ListedPage & PageIds;

export interface Group<P = ListedPage> {
  name: string;
  withLocations: boolean;
  collapsed?: boolean;
  pages: P[];
}

export interface Notice {
  kind: "incident" | "maintenance" | "info";
  title: string;
  body?: string;
  /** Epoch milliseconds. */
  start?: number;
  end?: number;
  /** Absent when the notice is about every page. */
  pages?: ListedPage[];
  /** Newest first. */
  updates: { at?: number; body: string }[];
}

export interface List<P = ListedPage> {
  /** As written. `siteOf` finishes reading them. */
  settings: Read<typeof SETTINGS>;
  controls: string[];
  notices: Notice[];
  groups: Group<P>[];
  /** The pages of all groups, in order. */
  pages: P[];
  problems: Problem[];
  /** The value that was read. */
  source: unknown;
  /** What relative URLs were resolved against. */
  base?: string;
}
