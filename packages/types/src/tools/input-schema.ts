// A model provider refuses the whole list of tools over one keyword that it doesn't know, and some make every
// optional argument mandatory. So what is published is looser than what `run` checks.
import * as z from "zod";

type Schema = z.core.JSONSchema.JSONSchema;

/** Some provider refuses each of these. Lengths tell a model little for the tokens that they cost. */
const LEFT_OUT = ["propertyNames", "default", "minLength", "maxLength"];

function mapProperties<T>(schema: Schema, map: (property: Schema, name: string) => T): Record<string, T> {
  const entries = Object.entries(schema.properties ?? {}) as [string, Schema][];
  return Object.fromEntries(entries.map(([name, property]) => [name, map(property, name)]));
}

function orBlank({ description, ...schema }: Schema): Schema {
  const described = description === undefined ? {} : { description };
  if (schema.type !== "string") {
    const asText: Schema = schema.type === "integer" ? { type: "string", pattern: "^\\d*$" } : { type: "string" };
    return { anyOf: [schema, asText], ...described };
  }
  // Gemini refuses "" as a member of an enum.
  const { enum: choices, pattern = choices?.join("|"), ...rest } = schema;
  return { ...rest, ...(pattern && { pattern: `^(${pattern.replace(/^\^|\$$/g, "")})?$` }), ...described };
}

function portable(original: Schema): Schema {
  const { exclusiveMinimum, const: only, ...schema } = original;
  for (const keyword of LEFT_OUT) delete schema[keyword];
  if (typeof exclusiveMinimum === "number") schema.minimum = exclusiveMinimum + (schema.type === "integer" ? 1 : 0);
  if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
  if (only !== undefined) schema.enum = [only];
  if (schema.pattern?.includes("\\p{")) delete schema.pattern;
  if (schema.additionalProperties !== false) delete schema.additionalProperties;
  if (schema.items) schema.items = portable(schema.items as Schema);
  if (schema.properties) {
    schema.properties = mapProperties(schema, (property, name) =>
      schema.required?.includes(name) ? portable(property) : orBlank(portable(property)),
    );
  }
  return schema;
}

function isBlank(value: unknown): boolean {
  return value === null || (typeof value === "string" && value.trim() === "");
}

/** An object with no declared fields, such as a skill's input, is the caller's own and stays as it is. */
function tightened(schema: Schema | undefined, value: unknown): unknown {
  if (schema?.type === "integer" && typeof value === "string" && /^\d{1,15}$/.test(value)) return Number(value);
  if (schema?.items && Array.isArray(value)) return value.map((item) => tightened(schema.items as Schema, item));
  const properties = schema?.properties as Record<string, Schema> | undefined;
  if (!properties || typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const given = Object.entries(value).filter(([, field]) => !isBlank(field));
  return Object.fromEntries(given.map(([name, field]) => [name, tightened(properties[name], field)]));
}

/** The schema to publish for `input`, and the way from arguments that it admits to those that `input` does. */
export function publishInput(input: z.ZodObject): { schema: Schema; tighten(args: unknown): unknown } {
  const exact = z.toJSONSchema(input, { io: "input" });
  return { schema: portable(exact), tighten: (args) => tightened(exact, args ?? {}) };
}
