import * as z from "zod";
import { addressSchema } from "../address.js";
import { addressNameSchema } from "../address-names.js";
import { uintSchema } from "../amount.js";
import { tokenFactsSchema, walletSchema } from "../effects.js";
import { lookupSchema, uuidSchema } from "../ids.js";
import { partySchema } from "../recipient.js";
import { intentViewSchema } from "./intents.js";
import { route } from "./route.js";

const common = {
  asset: lookupSchema.describe("The chain's coin or a well-known symbol, or a token's address"),
  wallet: lookupSchema.optional().describe("Its address, label or id; not needed where there is only one"),
  chain: z.union([z.int(), lookupSchema]).optional().describe("Its id or name; not needed where there is only one"),
  whileFrozen: z.boolean().optional().describe("Sign and send this one though signing is frozen. The freeze stays"),
  inAdditionTo: uuidSchema.optional().describe("The id of an identical earlier one, where a second is meant"),
  idempotencyKey: lookupSchema.optional().describe("One key is one payment for ever"),
};

export const rightKindSchema = z
  .enum(["all-nfts", "nft", "credit"])
  .describe("To take all the wallet's NFTs of a collection, to take one of them, or to borrow in the wallet's name");
export type RightKind = z.output<typeof rightKindSchema>;

const sendSchema = z.discriminatedUnion("type", [
  z.strictObject({
    type: z.literal("pay"),
    to: partySchema.describe("An address or a contact's name"),
    amount: z.string('must be whole units in quotes, such as "25" or "0.25"').describe('Whole units, or "max"'),
    ...common,
  }),
  z.strictObject({
    type: z.literal("revoke"),
    spender: lookupSchema.describe('An address, a contact\'s name, or "router"'),
    right: rightKindSchema.optional().describe("Where it is no token's allowance. `asset` is then its contract"),
    nftId: uintSchema.optional().describe('With the right "nft": which one'),
    ...common,
  }),
]);
export type SendInput = z.input<typeof sendSchema>;
export type Send = z.output<typeof sendSchema>;

const heldSchema = z.object({
  id: z.string(),
  nonce: z.int(),
  description: z.string(),
  client: z.string().optional().describe("The name of whoever asked for it"),
  cancelling: z.boolean().describe("Its cancellation is signed, and not mined yet"),
  problem: z.string().optional().describe("Why that is not moving"),
});
export type Held = z.output<typeof heldSchema>;

const standingSchema = z.object({
  intent: intentViewSchema,
  requestId: z.string().optional().describe("While it waits: what confirms the card in `intent.summary`, and no other"),
  repeat: z.boolean().describe("This call signed nothing, and found an earlier one's payment"),
  advice: z.array(z.string()).describe("Of a denied one: what to change"),
});
export type SendStanding = z.output<typeof standingSchema>;

const blockedSchema = z.object({
  held: z.array(heldSchema).describe("What the freeze holds at earlier nonces. It must be cancelled first"),
});

const allowanceSchema = z.object({
  wallet: walletSchema,
  chainId: z.int(),
  chainName: z.string(),
  token: tokenFactsSchema,
  spender: addressSchema,
  amount: z.string().describe("Base units, as the chain has it now"),
  unlimited: z.boolean(),
  viaPermit2: z.boolean().describe("It is kept in Permit2, which draws on an allowance of its own"),
  expiresAt: z.number().optional(),
  permitUntil: z.number().optional().describe("Until then an unused permit can set it anew. Nothing recalls that"),
  revokeSpender: addressSchema.describe("Whose allowance in the token must be 0 to end it"),
  names: z.array(addressNameSchema),
});
export type AllowanceView = z.output<typeof allowanceSchema>;

const rightSchema = z.object({
  wallet: walletSchema,
  chainId: z.int(),
  chainName: z.string(),
  right: rightKindSchema,
  contract: addressSchema.describe("The collection, or the debt token"),
  spender: addressSchema,
  nftId: z.string().optional(),
  description: z.string().describe('What the spender may do, such as "Take NFT #7"'),
  names: z.array(addressNameSchema),
});
export type RightView = z.output<typeof rightSchema>;

export const ownerApi = {
  prepare: route({
    method: "POST",
    path: "/v1/sends",
    summary: "Make the card of an operator's own payment or revocation. Nothing is signed until it is confirmed",
    roles: ["operator"],
    body: sendSchema,
    reply: z.union([standingSchema, blockedSchema]),
  }),
  confirm: route({
    method: "POST",
    path: "/v1/sends/:requestId/confirm",
    summary: "Sign and send what the caller's own card showed. A second call only reports on it",
    roles: ["operator"],
    params: z.object({ requestId: uuidSchema }),
    reply: standingSchema,
  }),
  cancelHeld: route({
    method: "POST",
    path: "/v1/sends/cancel-held",
    summary: "Cancel the signed transactions that stand before a payment in a freeze, the last first",
    roles: ["operator"],
    body: z.strictObject({ ids: z.array(lookupSchema).min(1).max(1000) }),
    reply: z.object({ cancelled: z.int() }),
  }),
  allowances: route({
    method: "GET",
    path: "/v1/allowances",
    summary: "The allowances that Clavion gave and that the chain still shows",
    roles: ["operator"],
    query: z.object({ wallet: lookupSchema.optional(), chain: lookupSchema.optional() }),
    reply: z.object({
      allowances: z.array(allowanceSchema),
      rights: z.array(rightSchema).describe("Approvals for NFTs, and delegations of credit"),
      unread: z.array(z.string()).describe("What could not be read, and so may be open too"),
    }),
  }),
};
