/** A list after reading: every default filled in and every URL resolved. Nothing else sees a raw field. */
import type { FormatName } from "../status/formats/index.js";
import type { Problem } from "./errors.js";
import type { Read } from "./fields.js";
import type { SETTINGS } from "./shapes.js";
import type { CodeRange, Scalar } from "./values.js";

export type CheckType = "workaround" | "request" | "JSON" | "JSONP";

export interface Expectation {
  status?: CodeRange[];
  text?: string;
}

/** How to judge a status API's reply. */
export interface StatusRules {
  path: string[];
  up?: Scalar[];
  down: Scalar[];
  degraded?: Scalar[];
  /** The fixed function name that a static JSONP file calls. */
  callback?: string;
  /** A known format, in place of the path and values. */
  format?: FormatName;
  component?: string;
}

export interface Check {
  type: CheckType;
  /** What is requested: the page, or its status API. */
  url: string;
  /** Milliseconds, for each request. */
  timeout: number;
  slow?: number;
  image?: string;
  expect?: Expectation;
  /** Present for `JSON` and `JSONP`. */
  rules?: StatusRules;
}

export interface Page {
  /** The same for pages with the same URL and check, whatever they are called. Keys histories and snapshots. */
  id: string;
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
