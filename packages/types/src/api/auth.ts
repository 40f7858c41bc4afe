import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, hexToBytes } from "@noble/hashes/utils.js";
import * as z from "zod";
import { ROLES, type Role, uuidSchema } from "../ids.js";
import { route } from "./route.js";

export const DEFAULT_SESSION_SECONDS = 15 * 60;
export const MAX_SESSION_SECONDS = 24 * 60 * 60;
/** How long a pairing request waits for an operator. A caller's timeout must outlast it. */
export const PAIRING_SECONDS = 240;

export const publicKeySchema = z
  .string()
  .regex(/^[0-9a-fA-F]{64}$/, "must be an Ed25519 public key: 64 hex digits, without 0x")
  .toLowerCase();

/** The name of a client, an approver or an operator. It may stand wherever an id may, so it can't look like one. */
export const principalNameSchema = z
  .string()
  .trim()
  .min(1, "must not be empty")
  .max(64, "must be at most 64 characters")
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters")
  .regex(/[\p{L}\p{N}]/u, "must hold a letter or a digit")
  .refine((name) => !uuidSchema.safeParse(name).success, "must not be a UUID");

const lineSchema = z.string().regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters");

/** What a program says about itself. None of it is verified. */
export const profileSchema = z.strictObject({
  name: principalNameSchema,
  version: lineSchema.max(64).optional(),
  description: lineSchema.max(500).optional(),
});
export type Profile = z.output<typeof profileSchema>;

const proofSchema = z.strictObject({
  role: z.enum(ROLES),
  publicKey: publicKeySchema,
  challenge: z.string().max(200),
  signature: z.string().regex(/^[0-9a-fA-F]{128}$/, "must be an Ed25519 signature: 128 hex digits, without 0x"),
});
export type Proof = z.output<typeof proofSchema>;

export type ProofPurpose = "session" | "pair" | "enrol";

export interface ProofSubject {
  readonly purpose: ProofPurpose;
  /** From the challenge's reply. A caller that has met the server before should insist on the same one. */
  readonly serverId: string;
  readonly role: Role;
  /** In hex. */
  readonly publicKey: string;
  readonly challenge: string;
}

/** The bytes to sign with plain Ed25519. A signature is good for one purpose, server, role, key and challenge. */
export function proofMessage(subject: ProofSubject): Uint8Array<ArrayBuffer> {
  const { purpose, serverId, role, publicKey, challenge } = subject;
  const lines = ["clavion-auth-v1", purpose, serverId, role, publicKey.toLowerCase(), challenge];
  return Uint8Array.from(new TextEncoder().encode(lines.join("\n")));
}

/** What people compare: the first 128 bits of the key's SHA-256, as eight groups of four hex digits. */
export function keyFingerprint(publicKey: string): string {
  return bytesToHex(sha256(hexToBytes(publicKey)).subarray(0, 16)).replace(/(.{4})(?=.)/g, "$1-");
}

const sessionSchema = z.object({
  token: z.string().describe("A bearer token"),
  expiresAt: z.number(),
  serverId: z.string(),
  principal: z.object({ id: z.string(), name: z.string(), role: z.enum(ROLES) }),
});
export type Session = z.output<typeof sessionSchema>;

export const authApi = {
  challenge: route({
    method: "POST",
    path: "/v1/auth/challenge",
    summary: "A challenge to sign; it works once, within a minute, on this server and for this role",
    roles: "open",
    body: z.strictObject({ role: z.enum(ROLES) }),
    reply: z.object({ challenge: z.string(), serverId: z.string(), expiresAt: z.number() }),
  }),
  /** Purpose "session". A 401 has a `reason`: "unknown_key" means that the key may apply by pairing or enrolling. */
  session: route({
    method: "POST",
    path: "/v1/auth/session",
    summary: "Sign in with a known key",
    roles: "open",
    body: proofSchema.extend({
      ttlSeconds: z.int().min(1).max(MAX_SESSION_SECONDS).optional().describe(`Default ${DEFAULT_SESSION_SECONDS}`),
    }),
    reply: sessionSchema,
  }),
  /**
   * Purpose "pair". Fails with `approval_denied` (`reason` is "denied" or "expired"), `no_operators_online`,
   * `rate_limited` or `vault_sealed`. Another call with the same key joins the first; a paired key just signs in.
   */
  pair: route({
    method: "POST",
    path: "/v1/auth/pair",
    summary: "Ask the operators to admit a new client; stays open until one answers",
    roles: "open",
    body: proofSchema.extend({ role: z.literal("client"), ...profileSchema.shape }),
    reply: sessionSchema,
  }),
  /**
   * Purpose "enrol". The token is the bootstrap token, an invitation or a console link's (`#enrol=<token>`); the
   * first and last are for the role "operator". A bad one is 401 with `reason: "invalid_enrolment_token"`.
   */
  enrol: route({
    method: "POST",
    path: "/v1/auth/enrol",
    summary: "Enrol a key as an operator or an approver with a one-time token",
    roles: "open",
    body: proofSchema.extend({
      role: z.enum(["operator", "approver"]),
      token: z.string().max(200),
      name: principalNameSchema.describe("Used unless the invitation names one; numbered if it is taken"),
    }),
    reply: sessionSchema,
  }),
};
