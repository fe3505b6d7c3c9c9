import { shortHash } from "../base/hash.js";
import { foldName } from "../base/names.js";
import { isHTTP, isRelative, parseURL } from "../base/urls.js";
import { isRecord } from "../base/values.js";
import type { Read } from "../fields/fields.js";
import { readFields } from "../fields/fields.js";
import { describeProblem, Place } from "../fields/problems.js";
import type { Check, StatusRules } from "../status/check.js";
import { formatURL } from "../status/formats/index.js";
import { resolveURL } from "./resolve-url.js";
import { EXPECT, PAGE, STATUS_API } from "./shapes.js";
import type { Page } from "./types.js";

export const DEFAULT_TIMEOUT = 5000;

/** A mistake in one of these costs only that field. */
const COSMETIC = /^(name|location|description|tags)$/;

export function readRules(api: Read<typeof STATUS_API>, place: Place): StatusRules {
  if (api.callback && !/^[a-z_$][\w$]*(\.[a-z_$][\w$]*)*$/i.test(api.callback)) {
    place.at("callback").error("must be the name of a function");
  }
  if (api.component && !api.format) place.at("component").error("needs a format");
  const given = <T>(values?: T[]): T[] | undefined => (values?.length ? values : undefined);
  return {
    path: api.propertyName ?? ["status"],
    up: given(api.upValue),
    down: given(api.downValue) ?? ["major"],
    degraded: given(api.degradedValue),
    callback: api.callback,
    format: api.format,
    component: api.component,
  };
}

function usualAPI(href: string, { format, component }: Read<typeof STATUS_API>): string | undefined {
  if (!format) return parseURL(`https://status.${new URL(href).host}/api/status.json`)?.href;
  return isHTTP(href) ? formatURL(format, href, Boolean(component)) : undefined;
}

function readCheck(fields: Read<typeof PAGE>, href: string, base: string | undefined, place: Place): Check {
  const apiPlace = place.at("statusAPI");
  const api = readFields(STATUS_API, fields.statusAPI, apiPlace);
  const hasAPI = Object.keys(api).length > 0;
  const type = fields.type ?? (fields.hasStatusAPI ? "JSONP" : (fields.hasStatusAPI ?? hasAPI) ? "JSON" : "workaround");
  const timeout = fields.timeout || DEFAULT_TIMEOUT;
  if (timeout < 100) place.at("timeout").warn(`${timeout} means milliseconds. For seconds, write "${timeout}s"`);
  const check: Check = { type, url: href, timeout, slow: fields.slow || undefined };
  const expect = readFields(EXPECT, fields.expect, place.at("expect"));
  if (expect.status || expect.text) check.expect = expect;

  if (type === "workaround") check.image = resolveURL(fields.image, base, place.at("image"));
  else if (fields.image) place.at("image").warn(`is not used by the type ${type}`);

  if (type === "JSON" || type === "JSONP") {
    check.rules = readRules(api, apiPlace);
    check.url = api.url
      ? (resolveURL(api.url, base, apiPlace.at("url")) ?? "")
      : (usualAPI(href, api) ?? apiPlace.at("url").error("is needed for this page") ?? "");
  } else if (hasAPI) apiPlace.warn(`is not used by the type ${type}`);
  return check;
}

/** Timeouts are left out, so that tuning them keeps a page's history. */
function identify(url: string, check: Check | undefined): string {
  const { timeout: _timeout, slow: _slow, ...what } = check ?? {};
  return shortHash(JSON.stringify([url, what]));
}

/** A row that stands in for something unreadable, so that the list never looks healthier than is known. */
export function brokenPage(name: string, problem: string, source: unknown): Page {
  return {
    id: shortHash(name + problem),
    url: "",
    name,
    tags: [],
    problem,
    source: isRecord(source) ? source : {},
  };
}

export function readPage(raw: unknown, base: string | undefined, place: Place): Page {
  if (!isRecord(raw)) {
    const problem = 'must be an object such as { "url": "https://example.org" }';
    place.error(problem);
    return brokenPage(typeof raw === "string" ? raw : place.path, `A page ${problem}`, raw);
  }
  const own = new Place();
  const fields = readFields(PAGE, raw, own);
  if (!("url" in fields)) own.at("url").error("is missing");
  const href = resolveURL(fields.url, base, own.at("url"));
  const check = href ? readCheck(fields, href, base, own) : undefined;

  for (const problem of own.problems) {
    if (COSMETIC.test(problem.path)) problem.level = "warning";
    place.problems.push({ ...problem, path: problem.path ? place.at(problem.path).path : place.path });
  }
  const fault = own.problems.find(({ level }) => level === "error");
  const url = fields.url ?? "";
  return {
    id: identify(href ?? url, check),
    url,
    href,
    name: fields.name ?? ((href && !isRelative(url) && new URL(href).host) || url || place.path),
    location: fields.location,
    description: fields.description,
    tags: fields.tags ?? [],
    check: fault ? undefined : check,
    problem: fault && describeProblem(fault),
    hasOwnTimeout: Object.keys(raw).some((key) => foldName(key) === "timeout"),
    source: raw,
  };
}
