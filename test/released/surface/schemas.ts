/** The keys and the named values of the list's and the config's JSON Schemas. */
import { readJSON } from "../turn.js";

// biome-ignore lint/suspicious/noExplicitAny: any part of a JSON Schema
type Schema = any;

/** Names the branch of an `if`, such as `(type=email)`. */
function conditionOf(condition: Schema): string {
  const tests = Object.entries<Schema>(condition.properties ?? {}).map(([key, test]) => {
    const values: string[] = test.enum ?? [test.const];
    return `${key}=${values[0]}`;
  });
  return `(${tests})`;
}

/** Paths follow the user's file and not the schema, so the schema may be laid out anew. */
function factsOf(path: string, schema: Schema, root: Schema): string[] {
  if (typeof schema !== "object") return [];
  const facts: string[] = [];
  const visit = (childPath: string, child: Schema): void => {
    facts.push(...factsOf(childPath, child, root));
  };
  if (schema.$ref) visit(path, root.definitions[schema.$ref.split("/").at(-1)]);
  for (const branch of [schema.anyOf, schema.oneOf, schema.allOf].flat()) visit(path, branch);
  if (schema.if) visit(path + conditionOf(schema.if), schema.then);
  visit(`${path}[]`, schema.items);
  visit(`${path}.*`, schema.additionalProperties);
  for (const [key, child] of Object.entries(schema.properties ?? {})) {
    facts.push(`${path}.${key}`);
    visit(`${path}.${key}`, child);
  }
  for (const value of schema.enum ?? []) facts.push(`${path} may be ${value}`);
  return facts;
}

export async function observeSchemas(build: string): Promise<string[]> {
  const list = readJSON(build, "dist/site/servers.schema.json");
  const config = readJSON(build, "dist/monitor.schema.json");
  return [...factsOf("list", list, list), ...factsOf("config", config, config)];
}
