/** The JSON Schema of a monitor config, for editors. */
import type { Shape } from "../../list/fields.js";
import { type JsonSchema, objectSchema } from "../../list/json-schema.js";
import { CASE } from "../cases/settings.js";
import { TESTS } from "../checks/index.js";
import { CLUSTER, HOST, MODULE } from "./clusters.js";
import { CONFIG } from "./load.js";

function shapeWith(shape: Shape, nested: Record<string, JsonSchema>): JsonSchema {
  const schema = objectSchema(shape);
  return { ...schema, properties: { ...(schema.properties as object), ...nested } };
}

function byName(item: JsonSchema): JsonSchema {
  return { type: "object", additionalProperties: { anyOf: [item, { type: "null" }] } };
}

function orFile(schema: JsonSchema): JsonSchema {
  return { anyOf: [schema, { type: "string", description: "The name of a file." }] };
}

const oneCase: JsonSchema = {
  ...shapeWith(CASE, { test: { type: "string", examples: [...TESTS.keys()] } }),
  allOf: [...TESTS].map(([name, { fields }]) => ({
    if: { properties: { test: { enum: [name, `./${name}`] } }, required: ["test"] },
    // biome-ignore lint/suspicious/noThenProperty: this is JSON Schema's keyword
    then: { properties: { data: objectSchema(fields) } },
  })),
};

const host = shapeWith(HOST, { modules: byName(objectSchema(MODULE)) });
const cases: JsonSchema = { $ref: "#/definitions/cases" };

export const configSchema: JsonSchema = {
  $schema: "http://json-schema.org/draft-07/schema#",
  title: "crowd-status monitor config",
  ...shapeWith(CONFIG, {
    cases: orFile(cases),
    clusters: orFile(byName(shapeWith(CLUSTER, { hosts: byName(host) }))),
  }),
  definitions: { cases: byName(oneCase) },
};
