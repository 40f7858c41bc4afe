import { type GrantRequest, grantInputSchema } from "@clavion/types/internal/api/grants";
import { type Policy, policySchema } from "@clavion/types/internal/api/policy";
import * as z from "zod";

const MAX_BYTES = 2 * 1024 * 1024;
const forEditors = { $schema: z.string().optional() };

/** The source of the JSON Schemas in this package's `schemas` folder. */
export const FILE_SCHEMAS = {
  policy: policySchema.extend(forEditors).meta({ title: "Clavion policy" }),
  grant: grantInputSchema.extend(forEditors).meta({ title: "Clavion grant" }),
};

export const DEFAULT_POLICY: Policy = policySchema.parse({});

async function read<S extends z.ZodType>(path: string, what: string, schema: S): Promise<z.output<S>> {
  const { parseJsonDocument, readTextFile } = await import("@clavion/types/internal/files");
  return parseJsonDocument(await readTextFile(path, { what, maxBytes: MAX_BYTES }), schema, {
    what: `${what} ${path}`,
  });
}

export async function readPolicyFile(path: string): Promise<Policy> {
  const { $schema: _, ...policy } = await read(path, "policy file", FILE_SCHEMAS.policy);
  return policy;
}

export async function readGrantFile(path: string): Promise<GrantRequest> {
  const { $schema: _, ...grant } = await read(path, "grant file", FILE_SCHEMAS.grant);
  return grant;
}
