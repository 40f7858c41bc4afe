import * as z from "zod";
import { addressSchema, hashSchema } from "../address.js";
import { lookupSchema } from "../ids.js";
import { chainIdSchema, txActionTypeSchema } from "../intent.js";
import { intentViewSchema } from "./intents.js";
import { route } from "./route.js";

export const SKILL_ENTRY = "run.mjs";
export const MAX_SKILL_FILES = 64;
/** Of all its files together. */
export const MAX_SKILL_BYTES = 1024 * 1024;

const pathSchema = z
  .string()
  .max(200)
  .regex(
    /^(\.\/)?(?!(.*\/)?\.\.?(\/|$))[^/\\:\p{C}\p{Zl}\p{Zp}]+(\/[^/\\:\p{C}\p{Zl}\p{Zp}]+)*$/u,
    'must stay inside the skill\'s folder, as "lib/pay.mjs" does: no "..", no leading "/", no backslash',
  );

/** The name by which a file is imported, however the manifest writes it. */
export function skillPath(path: string): string {
  return path.replace(/^\.\//, "");
}

/** It normalises nothing, because the signature covers the manifest as it was written. */
export const manifestSchema = z.strictObject({
  version: z.literal("1"),
  name: z.string().regex(/^[a-z0-9-]{1,64}$/, "must be 1 to 64 of a-z, 0-9 and -"),
  description: z.string().max(2000).optional().describe("What it does and what input it takes, for agents"),
  publisher: z.strictObject({
    name: z.string().min(1).max(200),
    address: z
      .string()
      .refine((text) => addressSchema.safeParse(text).success, "must be 0x and 40 hex digits, with a right checksum"),
    contact: z.string().max(500),
  }),
  permissions: z.strictObject({
    txActions: z
      .array(z.enum([...txActionTypeSchema.options, "swap_any", "call"]))
      .max(20)
      .describe("swap_any is any order of type swap: also of the chain's coin, as a wrap, or through two pools"),
    chains: z.array(chainIdSchema).max(100),
    networkAccess: z.boolean().describe("Never given"),
    filesystemAccess: z.boolean().describe("Never given"),
  }),
  sandbox: z.strictObject({
    memoryMb: z.int().min(1).max(512),
    timeoutMs: z.int().min(1000).max(60_000),
    allowSpawn: z.boolean().describe("Never given"),
  }),
  files: z
    .array(
      z.strictObject({
        path: pathSchema,
        sha256: z.string().regex(/^[0-9a-f]{64}$/, "must be 64 lowercase hex digits, with no 0x"),
      }),
    )
    .min(1, "must list at least one file")
    .max(MAX_SKILL_FILES, `must list at most ${MAX_SKILL_FILES} files`)
    .refine(
      (files) => new Set(files.map(({ path }) => skillPath(path))).size === files.length,
      "must list each file once",
    ),
  signature: z
    .string()
    .max(1000)
    .regex(/^0x[0-9a-fA-F]+$/, "must be 0x and hex digits; `clavion skill sign` writes it"),
});
export type Manifest = z.output<typeof manifestSchema>;

const warningsSchema = z.array(z.string()).describe("What the manifest asks for and doesn't get");

const skillViewSchema = z.object({
  name: z.string(),
  publisherAddress: addressSchema,
  publisherName: z.string().describe("The publisher's own claim: only the address is proved"),
  manifest: manifestSchema,
  manifestHash: hashSchema,
  status: z.enum(["active", "revoked"]),
  registeredAt: z.number(),
  revokedAt: z.number().nullable(),
  warnings: warningsSchema,
});
export type SkillView = z.output<typeof skillViewSchema>;

export interface HashMismatch {
  readonly file: string;
  readonly expected: string;
  /** "unreadable" where there were no bytes to hash. */
  readonly actual: string;
  readonly problem: string;
}

/** Why a registration failed. The reply adds `registered: false`, `name` and an empty `manifestHash`. */
export type SkillRefusal = { readonly message: string } & (
  | { readonly error: "schema_validation_failed"; readonly validationErrors: string[] }
  | { readonly error: "signature_verification_failed" | "untrusted_publisher" | "duplicate_skill" }
  | { readonly error: "file_hash_mismatch"; readonly hashMismatches: HashMismatch[] }
  | { readonly error: "static_scan_failed"; readonly scanFindings: string[] }
);

const skillRunSchema = z.object({
  output: z.unknown().describe("What the skill returned: its own words, not the daemon's"),
  logs: z.array(z.string()),
  intents: z.array(
    intentViewSchema.extend({ repeat: z.boolean().describe("An earlier run with this idempotency key submitted it") }),
  ),
});
export type SkillRun = z.output<typeof skillRunSchema>;

const skillParams = z.object({ name: lookupSchema });

export const skillsApi = {
  register: route({
    method: "POST",
    path: "/v1/skills/register",
    summary: "Check a signed skill, and store its files",
    // Room for the largest skill in base64, and its manifest.
    maxBodyBytes: 2 * MAX_SKILL_BYTES,
    roles: ["operator"],
    body: z
      .strictObject({
        manifest: z.unknown().describe("Checked by the route, which lists its faults in `validationErrors`"),
        basePath: z.string().min(1).max(4096).optional().describe("The skill's folder on the daemon's machine"),
        files: z.record(z.string(), z.base64()).optional().describe("In place of `basePath`: base64, by path"),
      })
      .refine((body) => (body.basePath === undefined) !== (body.files === undefined), "needs either basePath or files"),
    reply: z.object({
      registered: z.literal(true),
      name: z.string(),
      manifestHash: hashSchema,
      warnings: warningsSchema,
    }),
  }),
  list: route({
    method: "GET",
    path: "/v1/skills",
    summary: "The active skills, by name",
    roles: ["client", "operator"],
    query: z.object({
      all: z.enum(["true", "false"]).optional().describe("For an operator: the revoked ones too, after the others"),
    }),
    reply: z.array(skillViewSchema),
  }),
  get: route({
    method: "GET",
    path: "/v1/skills/:name",
    summary: "An active skill",
    roles: ["client", "operator"],
    params: skillParams,
    reply: skillViewSchema,
  }),
  revoke: route({
    method: "DELETE",
    path: "/v1/skills/:name",
    summary: "Revoke a skill, stop its runs and cancel its unsigned intents",
    roles: ["operator"],
    params: skillParams,
    reply: z.object({ revoked: z.literal(true), name: z.string() }),
  }),
  run: route({
    method: "POST",
    path: "/v1/skills/:name/run",
    summary: "Run a skill as the calling client; a failed run's error also carries `logs` and `intents`",
    roles: ["client"],
    params: skillParams,
    body: z
      .strictObject({
        input: z.unknown().optional().describe("Any JSON value; default {}"),
        idempotencyKey: lookupSchema
          .optional()
          .describe("Or the Idempotency-Key header. A run that is retried with the same key doesn't pay again"),
      })
      .default({}),
    reply: skillRunSchema,
  }),
};
