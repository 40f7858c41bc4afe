import * as z from "zod";
import { addressSchema, hashSchema } from "./address.js";
import { addressNameSchema } from "./address-names.js";
import { formatAmount } from "./amount.js";
import { violationSchema } from "./api/policy.js";
import { callSummarySchema } from "./calls.js";
import { worthSchema } from "./dollars.js";
import { findingSchema } from "./findings.js";
import { actionTypeSchema, chainIdSchema } from "./intent.js";
import { messageSummarySchema } from "./message-card.js";
import { purchaseSummarySchema } from "./purchase.js";

/** "ETH" for the chain's own coin, whatever that is called, else the token's address. Never a symbol, which any token can borrow. */
export const assetKeySchema = z.union([z.literal("ETH"), addressSchema]);
export type AssetKey = z.output<typeof assetKeySchema>;

/** What the chain or the built-in list says of an asset. `symbol` has been through `inertText`. */
export const tokenFactsSchema = z.object({
  asset: assetKeySchema,
  symbol: z.string(),
  decimals: z.int(),
  listed: z.boolean().describe("On the built-in list of well-known assets"),
  baseUnitsOnly: z
    .boolean()
    .optional()
    .describe('It has no decimals(), so `decimals` is 0 and `symbol` reads "base units of …"'),
});
export type TokenFacts = z.output<typeof tokenFactsSchema>;

/** A change to one of the paying wallet's balances, in base units. The fee is not part of it. */
export const balanceDiffSchema = z.object({
  asset: assetKeySchema,
  delta: z.string(),
  before: z.string(),
  after: z.string(),
  symbol: z.string(),
  decimals: z.int(),
});
export type BalanceDiff = z.output<typeof balanceDiffSchema>;

export const allowanceChangeSchema = z.object({
  token: addressSchema,
  spender: addressSchema,
  before: z.string(),
  after: z.string(),
  symbol: z.string(),
  decimals: z.int(),
});
export type AllowanceChange = z.output<typeof allowanceChangeSchema>;

/** An amount that a mined transaction moved. */
export const movedSchema = tokenFactsSchema.extend({ amount: z.string().describe("Base units") });
export type Moved = z.output<typeof movedSchema>;

/** As tools and skills are told it. */
export function inWholeUnits(moved: Moved | undefined): { asset: string; symbol: string; amount: string } | undefined {
  return (
    moved && { asset: moved.asset, symbol: moved.symbol, amount: formatAmount(BigInt(moved.amount), moved.decimals) }
  );
}

export const simulationMethodSchema = z.enum(["eth_simulateV1", "eth_call"]);

export const walletSchema = z.object({ id: z.string(), address: addressSchema, label: z.string().nullable() });

/** Everything that a person sees before deciding. */
export const summarySchema = z.object({
  intentId: z.string(),
  action: actionTypeSchema,
  recipient: addressSchema.optional(),
  spender: addressSchema.optional(),
  expectedOutcome: z.string(),
  balanceDiffs: z.array(balanceDiffSchema),
  riskScore: z.int(),
  riskReasons: z.array(z.string()),
  warnings: z.array(z.string()),
  findings: z
    .array(findingSchema)
    .optional()
    .describe("`riskReasons` and then `warnings`, each with its code. A summary that 0.1.0 stored has none"),
  gasEstimateEth: z.string().describe("In whole units of the chain's coin, as is `maxFeeEth`"),
  txRequestHash: hashSchema,
  chainId: chainIdSchema,
  chainName: z.string(),
  gasEstimate: z.string(),
  wallet: walletSchema,
  client: z.object({ id: z.string(), name: z.string() }),
  byOperator: z.boolean().optional().describe("It is an operator's own, and `client` is that operator"),
  skill: z.string().optional(),
  asset: tokenFactsSchema.describe("What is paid, allowed or sold"),
  amount: z.string().describe("The most of `asset` that can leave, in base units"),
  assetOut: tokenFactsSchema.optional().describe("What a swap buys"),
  priceImpactBps: z
    .int()
    .optional()
    .describe("Of a swap, where it could be measured: how far below the market it trades"),
  recipientReceives: z.string().optional().describe("Base units that really arrive, where the simulation shows it"),
  allowanceChanges: z.array(allowanceChangeSchema),
  maxFeeEth: z.string().describe("The most that this approval lets the fee become, speed-ups included"),
  usd: worthSchema.optional(),
  simulation: simulationMethodSchema,
  reasons: z.array(z.string()).describe("Why a person is asked"),
  policyReasons: z.array(z.string()).describe("The decision's reasons, in the words of the policy"),
  violations: z
    .array(violationSchema)
    .optional()
    .describe("Why a person is asked, by code. An approval covers no others"),
  steps: z.array(z.string()).optional().describe("Of a plan of several transactions: each in words, in order"),
  calls: z.array(callSummarySchema).optional().describe("Of an order of calls: one for each of `steps`"),
  otherChanges: z
    .array(z.string())
    .optional()
    .describe("Of an order of calls, in words: who is paid, NFTs, other approvals, and events that name the wallet"),
  purchase: purchaseSummarySchema.optional(),
  message: messageSummarySchema.optional(),
  note: z.string().optional().describe("The agent's own words, unverified"),
  names: z.array(addressNameSchema).optional().describe("For a person: what its addresses are known as just now"),
});
export type Summary = z.output<typeof summarySchema>;

/** A swap's price impact as every card words it. Undefined for any other action. */
export function priceImpactText({
  action,
  assetOut,
  priceImpactBps,
}: Pick<Summary, "action" | "assetOut" | "priceImpactBps">): string | undefined {
  if (!assetOut || action === "wrap" || action === "unwrap") return undefined;
  return priceImpactBps === undefined ? "not measured" : `${priceImpactBps / 100}%`;
}
