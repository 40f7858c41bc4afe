import * as z from "zod";
import { addressSchema } from "../address.js";
import { lookupSchema } from "../ids.js";
import { route } from "./route.js";

const digestSchema = z.string().regex(/^[0-9a-f]{64}$/, "must be 64 lowercase hex digits");

const auditEventSchema = z.object({
  id: z.string(),
  timestamp: z.number(),
  chain: z.string().describe('A wallet\'s address, or "admin"'),
  seq: z.number().describe("The position in its chain, from 1"),
  event: z.string(),
  actor: z.object({ id: z.string().nullable(), role: z.string().describe('A role, or "system"'), name: z.string() }),
  intentId: z.string().nullable(),
  intentRef: z.string().nullable(),
  data: z.record(z.string(), z.unknown()).describe("May hold an agent's own words: show it as text"),
  prev: z.string(),
  hash: z.string(),
});
export type AuditEvent = z.output<typeof auditEventSchema>;

export const checkpointSchema = z.strictObject({
  number: z.int().positive(),
  at: z.int(),
  prev: digestSchema.describe("The hash of the checkpoint before it"),
  heads: z.array(z.strictObject({ chain: lookupSchema, seq: z.int(), hash: z.string() })),
  publicKey: digestSchema,
  signature: z.string().regex(/^[0-9a-f]{128}$/, "must be 128 lowercase hex digits"),
});
export type Checkpoint = z.output<typeof checkpointSchema>;
export type ChainHead = Checkpoint["heads"][number];

const faultSchema = z.object({
  kind: z.enum(["edited", "removed", "reordered", "rewritten", "cut_off", "checkpoint"]),
  message: z.string(),
  chain: z.string().optional(),
  seq: z.number().optional().describe("The first position in that chain that can't be trusted"),
  eventId: z.string().optional(),
});
export type AuditFault = z.output<typeof faultSchema>;

const reportSchema = z.object({
  ok: z.boolean(),
  events: z.number(),
  chains: z.number(),
  checkpoints: z.number(),
  signedEvents: z.number().describe("Events under a checkpoint whose signature was checked"),
  signaturesChecked: z.boolean().describe("False while the vault is sealed, unless a checkpoint was given"),
  fault: faultSchema.optional().describe("The first one found"),
});
export type AuditReport = z.output<typeof reportSchema>;

const pageSchema = z.object({ events: z.array(auditEventSchema), nextCursor: z.string().optional() });

export const auditApi = {
  state: route({
    method: "GET",
    path: "/v1/audit",
    summary: "The log's size and last checkpoint, and this node's running or latest verification",
    roles: ["operator"],
    reply: z.object({
      events: z.number(),
      chains: z.number(),
      lastCheckpoint: z.object({ number: z.number(), at: z.number() }).nullable(),
      verifying: z.object({ done: z.number(), total: z.number() }).nullable(),
      lastVerification: reportSchema.extend({ at: z.number() }).nullable(),
    }),
  }),
  events: route({
    method: "GET",
    path: "/v1/audit/events",
    summary: "Audit events, newest first",
    roles: ["operator"],
    query: z.object({
      search: lookupSchema.optional().describe("Part of an event's name, actor, chain, intent id or data"),
      event: lookupSchema.optional(),
      chain: z.union([z.literal("admin"), addressSchema]).optional(),
      intentRef: lookupSchema.optional(),
      cursor: z
        .string()
        .regex(/^\d{1,15}$/)
        .optional(),
      limit: z.coerce.number<number>().int().min(1).max(200).default(50),
    }),
    reply: pageSchema,
  }),
  export: route({
    method: "GET",
    path: "/v1/audit/export",
    summary: "The whole log, oldest first, a page at a time; it ends where the log did at the first page",
    roles: ["operator"],
    query: z.object({
      cursor: z
        .string()
        .regex(/^\d{1,15}-\d{1,15}$/)
        .optional(),
      limit: z.coerce.number<number>().int().min(1).max(2000).default(2000),
    }),
    reply: pageSchema,
  }),
  verify: route({
    method: "POST",
    path: "/v1/audit/verify",
    summary: "Check every chain and checkpoint, and report the first fault; stays open until done",
    roles: ["operator"],
    body: z.strictObject({
      checkpoint: checkpointSchema.optional().describe("One that was kept outside the database"),
    }),
    reply: reportSchema,
  }),
  checkpoint: route({
    method: "POST",
    path: "/v1/audit/checkpoint",
    summary: "Sign the present end of every chain, to be kept outside the database",
    roles: ["operator"],
    reply: checkpointSchema,
  }),
};
