import { isRecord } from "../../base/values.js";
import { readFields, readValue } from "../../fields/fields.js";
import { object } from "../../fields/values.js";
import { type Origin, within } from "../model/plugin.js";
import type { RawCase } from "./raw-case.js";
import { CASE } from "./settings.js";

/** Checkup's format: an object from dotted paths to cases and their parents. */
export function readCases(raw: unknown, top: Origin): RawCase[] {
  return Object.entries(readValue(object, raw ?? {}, top.place) ?? {}).flatMap(([written, value]): RawCase[] => {
    const origin = within(top, written);
    const name = written.trim();
    if (!/^[^.:]+(\.[^.:]+){0,63}$/.test(name))
      return origin.place.error("a name is words with single dots between them, and no colon") ?? [];
    if (isRecord(value) && "url" in value)
      return origin.place.error("a URL is checked like this: { test: web/http, data: { url: … } }") ?? [];
    return [{ name, fields: readFields(CASE, value, origin.place, "error"), origin }];
  });
}

/** Lets the config's own cases add to translated ones of the same name, as `site.web.shop: { dependsOn: router }` does. */
export function overlay(translated: RawCase[], written: RawCase[]): RawCase[] {
  const byName = new Map(translated.map((rawCase) => [rawCase.name, { ...rawCase, translated: true }]));
  const rest = written.filter(({ name, fields, origin }) => {
    const base = byName.get(name);
    if (!base || fields.test || fields.group) return true;
    if (base.test && fields.data)
      origin.place.at("data").error("cannot be changed here. Write a case with a test of its own");
    const old = base.fields;
    const merged = {
      interval:
        fields.cron === undefined ? (fields.interval === undefined ? old.interval : fields.interval) : undefined,
      data: { ...old.data, ...fields.data },
      tags: [...(old.tags ?? []), ...(fields.tags ?? [])],
      maintenance: [...(old.maintenance ?? []), ...(fields.maintenance ?? [])],
      alerts: fields.alerts === undefined ? old.alerts : fields.alerts && { ...old.alerts, ...fields.alerts },
    };
    byName.set(name, { ...base, origin, fields: { ...old, ...fields, ...merged } });
    return false;
  });
  return [...byName.values(), ...rest];
}
