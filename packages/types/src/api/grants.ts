import * as z from "zod";
import { addressSchema } from "../address.js";
import { parseAmount } from "../amount.js";
import { withoutUnit } from "../base-units.js";
import { functionSchema } from "../calls.js";
import { tokenFactsSchema, walletSchema } from "../effects.js";
import { lookupSchema } from "../ids.js";
import { chainIdSchema } from "../intent.js";
import { partySchema } from "../recipient.js";
import { signInDomainSchema } from "../sign-in.js";
import { timeSchema } from "../time.js";
import { route } from "./route.js";

/** The asset's decimals are not known yet, so this checks only the form. */
function checkAmount(text: string, context: z.RefinementCtx): void {
  try {
    parseAmount(withoutUnit(text), Math.min(text.split(".")[1]?.length ?? 0, 255));
  } catch (error) {
    context.addIssue({ code: "custom", message: (error as Error).message });
  }
}

const amount = z.string('must be whole units in quotes, such as "200" or "0.25"').superRefine(checkAmount);

const WINDOW_HINT = 'must be a length of time such as "90s", "15m", "24h", "30d" or "2w"';

// A capital M is left out: it could mean minutes or months.
export const windowSchema = z
  .string(WINDOW_HINT)
  .regex(/^ *[1-9]\d{0,5} ?[smhdwSHDW] *$/, WINDOW_HINT)
  .overwrite((text) => text.replaceAll(" ", "").toLowerCase());

const window = windowSchema.optional().describe("Rolls; without one, the limit is for the grant's lifetime");
const limitSchema = z.strictObject({ amount, window });

const GAS_PRICE_HINT = 'must be a price with its unit, such as "50 gwei" or "1000 wei"';
const gasPrice = z.string(GAS_PRICE_HINT).regex(/^ *[\d_.]{1,40} ?[gG]?[wW][eE][iI] *$/, GAS_PRICE_HINT);

const addresses = z.array(partySchema).min(1, "must name at least one address, or be left out").max(1000);

const grantActionSchema = z.enum(["transfer", "approve", "swap", "call", "x402", "permit", "eip3009", "sign_in"]);
export type GrantAction = z.output<typeof grantActionSchema>;

/** These are signatures for another to use, which cost the wallet no fee. */
const FREE_OF_FEES: readonly GrantAction[] = ["x402", "permit", "eip3009", "sign_in"];

export function paysFees({ actions }: { readonly actions: readonly GrantAction[] }): boolean {
  return actions.some((action) => !FREE_OF_FEES.includes(action));
}

/** A grant for signing in has no asset and no budget. */
export function onlySignsIn({ actions }: { readonly actions: readonly string[] }): boolean {
  return actions.length > 0 && actions.every((action) => action === "sign_in");
}

/** What a grant's rate counts. */
export function countedBy({ actions }: { readonly actions: readonly GrantAction[] }): string {
  const signatures = actions.filter((action) => FREE_OF_FEES.includes(action));
  if (signatures.length === 0) return "transaction";
  if (signatures.some((action) => action !== "x402")) return "signature";
  return paysFees({ actions }) ? "payment" : "purchase";
}

/** As a flag or a form gives it: the contract, a space, and the function. The schema checks both. */
export function grantedCallOf(text: string): { to: string; function: string } {
  const [to = "", ...signature] = text.trim().split(/\s+/);
  return { to, function: signature.join(" ") };
}

export function isInDollars({ asset }: { readonly asset?: string | undefined }): boolean {
  return asset?.trim().toUpperCase() === "USD";
}

export const grantInputSchema = z.strictObject({
  client: lookupSchema.describe("Its name or id"),
  wallet: lookupSchema.describe("Its address, label or id"),
  chainId: chainIdSchema.optional().describe("Needed, unless a grant in USD has chainIds"),
  chainIds: z.array(chainIdSchema).min(1).max(16).optional().describe("Of a grant in USD: the chains that share it"),
  asset: lookupSchema
    .optional()
    .describe("The symbol of the chain's coin, a known symbol, a token's address, or USD; needed but for sign_in"),
  assets: z.array(lookupSchema).min(1).max(16).optional().describe("Of a grant in USD: what may be spent"),
  actions: z.array(grantActionSchema).min(1).max(grantActionSchema.options.length).default(["transfer"]),
  recipients: addresses.optional().describe("Who may be paid; anyone if left out"),
  spenders: addresses.optional().describe("Who may be given an allowance; needed for approve and permit"),
  domains: z
    .array(signInDomainSchema.toLowerCase())
    .min(1)
    .max(100)
    .optional()
    .describe("The sites that may be signed in to, each with its port if it has one; needed for sign_in"),
  assetsOut: z
    .array(lookupSchema)
    .min(1)
    .max(50)
    .optional()
    .describe("What may be bought, tokens or the coin; needed for swap"),
  maxSlippageBps: z.int().min(0).max(10_000).optional().describe("For swaps, from the on-chain quote; default 100"),
  maxPriceImpactBps: z
    .int()
    .min(0)
    .max(10_000)
    .optional()
    .describe("A swap with a higher price impact needs a person; the policy's limit, by default 300, holds too"),
  calls: z
    .array(z.strictObject({ to: partySchema, function: functionSchema }))
    .min(1, "must name at least one function, or be left out")
    .max(50)
    .optional()
    .describe("What may be called, such as deposit(uint256,address) of a vault; needed for call"),
  addresses: addresses.optional().describe("What a call's arguments may name, beside the wallet and the asset"),
  perTransaction: amount.optional(),
  limits: z.array(limitSchema).max(8).default([]).describe("Needed but for sign_in"),
  rate: z.strictObject({ count: z.int().min(1), window }).optional(),
  feeLimit: limitSchema.optional().describe("In the chain's coin; default 0.05 in 24h, and 10 POL on Polygon"),
  maxFeePerGas: gasPrice.optional(),
  maxPriorityFeePerGas: gasPrice.optional(),
  validFrom: timeSchema.optional(),
  validUntil: timeSchema.optional(),
  onExceed: z.enum(["deny", "ask"]).default("deny"),
});
/** A grant as an operator writes it. */
export type GrantInput = z.input<typeof grantInputSchema>;
export type GrantRequest = z.output<typeof grantInputSchema>;

/** Quantities are whole units as decimal strings. */
const meterSchema = z.object({
  kind: z.enum(["amount", "count", "fee"]),
  window: z.string().optional().describe("Absent for the grant's lifetime"),
  unit: z
    .string()
    .describe("The asset's symbol; transactions, purchases or payments; or the symbol of the chain's coin"),
  limit: z.string(),
  used: z.string(),
  remaining: z.string(),
});
export type MeterView = z.output<typeof meterSchema>;

const grantPreviewSchema = z.object({
  sentence: z.string().describe("The whole grant in words"),
  client: z.object({ id: z.string(), name: z.string() }),
  wallet: walletSchema,
  chainId: chainIdSchema,
  chainName: z.string(),
  asset: tokenFactsSchema,
  covers: z
    .array(
      z.object({
        chainId: chainIdSchema,
        assets: z.array(tokenFactsSchema),
        assetsOut: z.array(tokenFactsSchema).optional(),
      }),
    )
    .optional()
    .describe("Of a grant in USD: what it may spend and buy on each chain. `chainId` is then the first of them"),
  actions: z.array(grantActionSchema),
  recipients: z.array(addressSchema).optional(),
  spenders: z.array(addressSchema).optional(),
  domains: z.array(z.string()).optional(),
  assetsOut: z.array(tokenFactsSchema).optional(),
  maxSlippageBps: z.int().optional(),
  maxPriceImpactBps: z.int().optional(),
  givesAllowances: z.boolean().optional().describe("It covers the exact allowance that a swap needs first"),
  calls: z.array(z.object({ to: addressSchema, function: z.string() })).optional(),
  addresses: z.array(addressSchema).optional(),
  perTransaction: z.string().optional(),
  maxFeePerGas: z.string().optional(),
  maxPriorityFeePerGas: z.string().optional(),
  validFrom: z.string().optional(),
  validUntil: z.string().optional(),
  onExceed: z.enum(["deny", "ask"]),
  meters: z.array(meterSchema).describe("Each of limits, then rate, then feeLimit unless it only makes purchases"),
  available: z.string().describe("The largest payment that the amount limits leave room for now"),
});
export type GrantPreview = z.output<typeof grantPreviewSchema>;

const grantStatusSchema = z.enum(["active", "scheduled", "expired", "revoked"]);

const grantViewSchema = grantPreviewSchema.extend({
  id: z.string(),
  status: grantStatusSchema,
  createdAt: z.number(),
  revokedAt: z.number().optional(),
});
export type GrantView = z.output<typeof grantViewSchema>;

const warnings = z.array(z.string()).describe("What may keep the grant from working as meant");
const grantParams = z.object({ id: lookupSchema.describe("The grant's id, or at least its first 8 characters") });

export const grantsApi = {
  create: route({
    method: "POST",
    path: "/v1/grants",
    summary: "Give a client standing permission to spend",
    roles: ["operator"],
    body: grantInputSchema,
    reply: grantViewSchema.extend({ warnings }),
  }),
  preview: route({
    method: "POST",
    path: "/v1/grants/preview",
    summary: "Check a grant and put it in words, saving nothing",
    roles: ["operator"],
    body: grantInputSchema,
    reply: grantPreviewSchema.extend({ warnings }),
  }),
  list: route({
    method: "GET",
    path: "/v1/grants",
    summary: "Grants with what is used of them, newest first",
    roles: ["operator"],
    query: z.object({ client: lookupSchema.optional(), status: grantStatusSchema.optional() }),
    reply: z.object({
      grants: z.array(grantViewSchema),
      damaged: z.array(walletSchema).describe("Wallets whose records fail their check; their grants are left out"),
    }),
  }),
  spending: route({
    method: "GET",
    path: "/v1/grants/:id/spending",
    summary: "What was spent under a grant over time, oldest first; what is not mined yet is in the last bucket",
    roles: ["operator"],
    params: grantParams,
    query: z.object({
      bucket: windowSchema.default("1d").describe("Buckets begin at whole multiples of this, in UTC"),
      buckets: z.coerce.number<number>().int().min(1).max(200).default(30),
    }),
    reply: z.object({
      asset: tokenFactsSchema,
      buckets: z.array(
        z.object({ from: z.number(), to: z.number(), amount: z.string(), count: z.int(), feeEth: z.string() }),
      ),
    }),
  }),
  revoke: route({
    method: "DELETE",
    path: "/v1/grants/:id",
    summary: "Revoke a grant at once, for approved but unsigned intents too",
    roles: ["operator"],
    params: grantParams,
    reply: grantViewSchema,
  }),
  reset: route({
    method: "POST",
    path: "/v1/grants/reset",
    summary: "Recover a wallet whose records fail their check: revoke its grants and forget its spending",
    roles: ["operator"],
    body: z.strictObject({ wallet: lookupSchema }),
    reply: z.object({ wallet: walletSchema, revoked: z.int() }),
  }),
  budgets: route({
    method: "GET",
    path: "/v1/budgets",
    summary: "The caller's own active and scheduled grants, with what remains of them",
    roles: ["client"],
    reply: z.object({ grants: z.array(grantViewSchema) }),
  }),
};
