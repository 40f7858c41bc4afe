import * as z from "zod";
import { uuidSchema } from "../ids.js";
import { route } from "./route.js";

function hexBytes(count: number): z.ZodString {
  return z.string().regex(new RegExp(`^[0-9a-f]{${count * 2}}$`), `must be ${count * 2} lowercase hex digits`);
}

const exchangeSchema = z.object({ exchangeId: uuidSchema, publicKey: hexBytes(32), expiresAt: z.number() });
export type Exchange = z.output<typeof exchangeSchema>;

/** A route that takes one has `contents`, the schema of what is inside. `sealEnvelope` in `envelope.ts` makes one. */
export const envelopeSchema = z.strictObject({
  exchangeId: uuidSchema,
  publicKey: hexBytes(32).describe("The sender's one-use X25519 key"),
  nonce: hexBytes(24),
  ciphertext: z
    .string()
    .max(65_536)
    .regex(/^[0-9a-f]+$/, "must be lowercase hex digits"),
});
export type Envelope = z.output<typeof envelopeSchema>;

export const passphraseSchema = z.string().max(4096);

const withPassphrase = {
  roles: ["operator"],
  body: z.strictObject({ envelope: envelopeSchema.describe("Holds {passphrase}") }),
  contents: z.strictObject({ passphrase: passphraseSchema }),
} as const;

const stateSchema = z.object({ state: z.enum(["unbootstrapped", "sealed", "unsealed"]) });

export const vaultApi = {
  get: route({
    method: "GET",
    path: "/v1/vault",
    summary: "This node's vault state, and the history of root keys, newest first",
    roles: ["operator"],
    reply: stateSchema.extend({
      rootKeys: z.array(z.object({ version: z.int(), createdAt: z.number(), retiredAt: z.number().nullable() })),
    }),
  }),
  exchange: route({
    method: "POST",
    path: "/v1/vault/exchange",
    summary: "A one-use X25519 key, good for a minute on any node, under which to send a passphrase or a wallet key",
    roles: ["operator"],
    reply: exchangeSchema,
  }),
  setUp: route({
    method: "POST",
    path: "/v1/vault/setup",
    summary: "Create the vault under its first passphrase, and leave it unsealed",
    ...withPassphrase,
    reply: stateSchema,
  }),
  unseal: route({
    method: "POST",
    path: "/v1/vault/unseal",
    summary: "Unseal this node, which also puts the policy file in force",
    ...withPassphrase,
    reply: stateSchema.extend({
      policyChanges: z.array(z.string()).describe("How the policy file differs from the one last in force"),
    }),
  }),
  seal: route({
    method: "POST",
    path: "/v1/vault/seal",
    summary: "Seal every node: the keys leave memory and nothing is signed",
    roles: ["operator"],
    reply: stateSchema,
  }),
  changePassphrase: route({
    method: "POST",
    path: "/v1/vault/passphrase",
    summary: "Change the passphrase",
    roles: ["operator"],
    body: z.strictObject({ envelope: envelopeSchema.describe("Holds {passphrase, newPassphrase}") }),
    contents: z.strictObject({ passphrase: passphraseSchema, newPassphrase: passphraseSchema }),
    reply: stateSchema,
  }),
  rotate: route({
    method: "POST",
    path: "/v1/vault/rotate",
    summary: "Encrypt everything under a new root key",
    ...withPassphrase,
    reply: z.object({ rootKeyVersion: z.int() }),
  }),
};
