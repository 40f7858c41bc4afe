import * as z from "zod";
import { addressSchema } from "../address.js";
import { uintSchema } from "../amount.js";
import { ETHER_FEES } from "../fee-defaults.js";
import { chainIdSchema } from "../intent.js";
import { waitSchema } from "../wait.js";
import { DECIDERS, route } from "./route.js";

const baseUnits = z
  .union([z.string(), z.int().min(0)], { error: 'must be base units as digits in quotes, such as "1000000"' })
  .transform(String)
  .pipe(uintSchema);

// Elsewhere in this file 0 means "no cap", so a 0 here could be meant either way.
const feeCap = baseUnits.refine((wei) => wei !== "0", "must be above 0: fees always have a cap");

const allowlist = z.array(addressSchema).max(10_000).default([]);

const threshold = z.strictObject({ valueWei: baseUnits.default("0") });

const chainCapsSchema = z.strictObject({
  maxFeePerTxWei: feeCap.optional(),
  maxFeePerDayWei: feeCap.optional().describe("With it, this chain's fees are counted apart from all others"),
  requireApprovalAbove: threshold.optional(),
});

const CHAIN_KEY = 'must be a chain\'s id, such as "137"';

export const policySchema = z.strictObject({
  version: z
    .string()
    .regex(/^[\w.+-]{1,64}$/, 'must be a short label, such as "1"')
    .default("1")
    .describe("Echoed as policyVersion in every decision"),
  allowedChains: z.array(chainIdSchema).max(1000).default([1, 10, 42161, 8453]),
  tokenAllowlist: allowlist.describe("Tokens that may be sent, allowed, sold or bought; empty means any"),
  contractAllowlist: allowlist.describe("Spenders, routers and contracts that are called; empty means any"),
  recipientAllowlist: allowlist.describe("Recipients of transfers; empty means any"),
  contractCalls: z
    .boolean("must be true or false")
    .default(false)
    .describe("Whether a client may ask for any call to any contract; each still needs a person or a grant"),
  maxValueWei: baseUnits.default("0").describe("The most in one intent, in base units of any asset; 0 means no cap"),
  maxApprovalAmount: baseUnits.default("0").describe("The largest allowance, in base units; 0 means no cap"),
  maxTxPerHour: z.int().min(1, "must be at least 1").default(10).describe("Signatures per wallet"),
  requireApprovalAbove: threshold
    .default({ valueWei: "0" })
    .describe("A chain's coin up to this goes to a plain address without a person or a grant; 0 allows nothing"),
  maxRiskScore: z.int().min(0).max(100).default(50).describe("A higher score needs a person"),
  maxPriceImpactBps: z
    .int()
    .min(0)
    .max(10_000)
    .default(300)
    .describe("A swap with a higher price impact needs a person"),
  maxFeePerTxWei: feeCap.default(ETHER_FEES.maxFeePerTxWei).describe("The highest worst-case fee of one transaction"),
  maxFeePerDayWei: feeCap
    .default(ETHER_FEES.maxFeePerDayWei)
    .describe("Fees per wallet in any 24 hours, on all the chains that have no such cap of their own"),
  chains: z
    .record(z.string().regex(/^[1-9]\d{0,15}$/), chainCapsSchema, {
      error: ({ code }) => (code === "invalid_key" ? CHAIN_KEY : undefined),
    })
    .optional()
    .describe("By chain id: what holds there in place of the keys of the same names, in wei of that chain's coin"),
  messages: z.boolean().default(false).describe("Whether /rpc signs permits, EIP-3009 payments and sign-ins"),
  maxPendingApprovals: z.int().min(1).max(10_000).default(100).describe("Requests per client that may wait at once"),
  approvalWindow: waitSchema.default("5m").describe("How long an order waits for a person, unless it has a waitFor"),
});
export type Policy = z.output<typeof policySchema>;

/** A reason to deny or to ask. Two with the same `code`, `grantId`, `window` and `limit` have the same cause. */
export const violationSchema = z.object({
  code: z.enum([
    "frozen",
    "deadline_passed",
    "max_gas",
    "slippage",
    "chain_not_allowed",
    "token_not_allowed",
    "contract_not_allowed",
    "recipient_not_allowed",
    "max_value",
    "max_approval",
    "hourly_rate",
    "fee_per_transaction",
    "daily_fees",
    "grant_not_yet_valid",
    "grant_recipient",
    "grant_spender",
    "grant_asset_out",
    "grant_slippage",
    "grant_per_transaction",
    "grant_limit",
    "grant_rate",
    "grant_fee_limit",
    "grant_gas_price",
    "grant_stale_price",
    "grant_no_price",
    "grant_lapsed",
    "no_grant",
    "own_transaction",
    "approval_threshold",
    "recipient_has_code",
    "risk_score",
    "look_alike",
    "recipient_swallows_funds",
    "recipient_is_token",
    "unexpected_loss",
    "price_impact",
    "price_impact_unknown",
    "grant_price_impact",
    "grant_steps",
    "calls_not_allowed",
    "grant_call",
    "unusual_call",
    "lasting_approval",
    "steps_not_simulated",
    "messages_off",
    "grant_domain",
    "sign_in_elsewhere",
  ]),
  message: z.string(),
  grantId: z.string().optional(),
  window: z.string().optional(),
  unit: z.string().optional().describe("Of limit, used and asked, such as USDC, ETH or transactions"),
  limit: z.string().optional(),
  used: z.string().optional(),
  asked: z.string().optional(),
  freesAt: z.number().optional().describe("When enough frees up, in milliseconds; absent if waiting alone won't do"),
});
export type Violation = z.output<typeof violationSchema>;

const policyChangeSchema = z.object({ key: z.string(), text: z.string().describe("Such as: 10 -> 100") });
export type PolicyChange = z.output<typeof policyChangeSchema>;

const policyStateSchema = z.object({
  policy: policySchema.describe("In force, with its defaults filled in"),
  path: z.string().optional().describe("The policy file of the node that answers"),
  acceptedAt: z.number().optional(),
  acceptedBy: z.string().optional(),
  pending: z.array(policyChangeSchema).describe("What a reload would change"),
  fileError: z.string().optional().describe("Why the file can't be reloaded as it is"),
  fileHash: z.string().optional().describe("Pass it to a reload to accept exactly the changes shown"),
});
export type PolicyState = z.output<typeof policyStateSchema>;

const freezeStateSchema = z.object({
  frozen: z.boolean(),
  reason: z.string().optional(),
  by: z.string().optional(),
  since: z.number().optional(),
  unsaved: z.boolean().optional().describe("The database can't be written, so the freeze holds on this node alone"),
  warning: z.string().optional().describe("In the reply to an unsaved freeze: why, and what holds"),
});
export type FreezeState = z.output<typeof freezeStateSchema>;

export const policyApi = {
  get: route({
    method: "GET",
    path: "/v1/policy",
    summary: "The policy in force, and how the file differs from it",
    roles: ["operator"],
    reply: policyStateSchema,
  }),
  reload: route({
    method: "POST",
    path: "/v1/policy/reload",
    summary: "Put the policy file in force on every node; a bad file leaves the old policy in force",
    roles: ["operator"],
    body: z.strictObject({ fileHash: z.string().max(100).optional() }).nullish(),
    reply: z.object({ policy: policySchema, changes: z.array(policyChangeSchema) }),
  }),
  freeze: route({
    method: "POST",
    path: "/v1/freeze",
    summary: "Stop all payment signing at once, until an operator lifts it",
    roles: DECIDERS,
    body: z.strictObject({ reason: z.string().max(500).optional() }).nullish(),
    reply: freezeStateSchema,
  }),
  unfreeze: route({
    method: "POST",
    path: "/v1/unfreeze",
    summary: "Lift the freeze",
    roles: ["operator"],
    reply: freezeStateSchema,
  }),
};
