import * as z from "zod";
import { addressSchema, hexSchema } from "./address.js";
import { uintSchema } from "./amount.js";
import type { Calls } from "./calls.js";
import { uuidSchema } from "./ids.js";
import type { MessageAction } from "./messages.js";
import type { Purchase } from "./purchase.js";
import type { RoutedSwap, Wrap } from "./swaps.js";

export const chainIdSchema = z.int().positive();

/** `symbol` and `decimals` are the agent's claims: nothing is shown or computed from them. */
export const assetSchema = z.strictObject({
  kind: z.literal("erc20"),
  address: addressSchema,
  symbol: z.string().max(256).optional(),
  decimals: z.int().min(0).max(255).optional(),
});

const swapFields = {
  router: addressSchema,
  assetIn: assetSchema,
  assetOut: assetSchema,
  provider: z.enum(["uniswap_v3", "1inch"]).optional(),
};

const actionSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("transfer"), asset: assetSchema, to: addressSchema, amount: uintSchema }),
  z.strictObject({ type: z.literal("transfer_native"), to: addressSchema, amount: uintSchema }),
  z.strictObject({ type: z.literal("approve"), asset: assetSchema, spender: addressSchema, amount: uintSchema }),
  z.strictObject({ type: z.literal("swap_exact_in"), ...swapFields, amountIn: uintSchema, minAmountOut: uintSchema }),
  z.strictObject({ type: z.literal("swap_exact_out"), ...swapFields, amountOut: uintSchema, maxAmountIn: uintSchema }),
]);

/** Those that an agent can write into an intent of its own. */
export const txActionTypeSchema = z.enum(["transfer", "transfer_native", "approve", "swap_exact_in", "swap_exact_out"]);
export const actionTypeSchema = z.enum([
  ...txActionTypeSchema.options,
  "wrap",
  "unwrap",
  "call",
  "x402",
  "permit",
  "eip3009",
  "sign_in",
]);

export const txIntentSchema = z.strictObject({
  version: z.literal("1"),
  id: uuidSchema,
  timestamp: z.int().min(0),
  chain: z.strictObject({ type: z.literal("evm"), chainId: chainIdSchema, rpcHint: z.string().max(2048).optional() }),
  wallet: z.strictObject({ address: addressSchema, profile: z.string().max(256).optional() }),
  action: actionSchema,
  constraints: z.strictObject({
    maxGasWei: uintSchema,
    deadline: z.int().min(0),
    maxSlippageBps: z.int().min(0).max(10_000),
  }),
  preferences: z
    .strictObject({ speed: z.enum(["slow", "normal", "fast"]).optional(), privateRelay: z.boolean().optional() })
    .optional(),
  metadata: z
    .strictObject({ source: z.string().max(256).optional(), note: z.string().max(4096).optional() })
    .optional(),
});

/** An intent as an agent writes it. */
export type TxIntent = z.input<typeof txIntentSchema>;
export type TxAction = TxIntent["action"];

/** The same after validation. */
export type IsclAction = z.output<typeof actionSchema>;
/** An action that one transaction performs. */
export type TransactionAction = IsclAction | RoutedSwap | Wrap;
export type Action = TransactionAction | Calls | Purchase | MessageAction;
/** An intent after validation, with its addresses and amounts normalised. */
export type Intent = Omit<z.output<typeof txIntentSchema>, "action"> & {
  action: Action;
  /** An allowance that it lacks may be given first, as a step of its own. Only orders set this. */
  mayAddSteps?: true;
  /** It is an operator's own, and no client's. Only the operators' route for sending sets this. */
  byOperator?: { whileFrozen: boolean };
  /** How long it waits for a person, which its deadline allows for. Only orders set this. */
  waitMs?: number;
};
export type ActionType = Action["type"];

/** The built call. Fees are chosen at signing, so ISCL fixes both at "0" here. */
export const txRequestSchema = z.object({
  to: addressSchema,
  data: hexSchema,
  value: z.string(),
  chainId: chainIdSchema,
  type: z.literal("eip1559"),
  maxFeePerGas: z.literal("0"),
  maxPriorityFeePerGas: z.literal("0"),
});
export type TxRequest = z.output<typeof txRequestSchema>;

export const policyDecisionSchema = z.object({
  decision: z.enum(["allow", "deny", "require_approval"]),
  reasons: z.array(z.string()),
  policyVersion: z.string(),
});
export type PolicyDecision = z.output<typeof policyDecisionSchema>;
