import * as z from "zod";
import { hashSchema } from "../address.js";
import { formatAmount, uintSchema } from "../amount.js";
import { chainsApi } from "../api/chains.js";
import { isRefusal } from "../client/error.js";
import { call as request } from "../client/internal.js";
import { hasCode } from "../errors.js";
import { assetSchema, chainIdSchema, type TxAction } from "../intent.js";
import { addressOn, chainOfRecipient, partySchema } from "../recipient.js";
import { address, inAdditionTo, numeralOf, slippageBps } from "./arguments.js";
import { intentReportSchema, placeOrder } from "./outcome.js";
import { type Call, defineTool, refused, type Tool, type ToolResult } from "./tool.js";

/** ISCL gives the same tools other names in each host. */
const DIALECTS = {
  mcp: {
    transfer: "clavion_transfer",
    transferNative: "clavion_transfer_native",
    approve: "clavion_approve",
    swap: "clavion_swap",
    balance: "clavion_balance",
    wallet: "wallet",
    token: "token",
  },
  openclaw: {
    transfer: "safe_transfer",
    transferNative: "safe_transfer_native",
    approve: "safe_approve",
    swap: "safe_swap_exact_in",
    balance: "check_balance",
    wallet: "walletAddress",
    token: "tokenAddress",
  },
};
export type Dialect = keyof typeof DIALECTS;

const baseUnits = z
  .preprocess(numeralOf, uintSchema)
  .describe('In BASE units, as digits: "1000000" is 1 USDC, and "1000000000000000000" is 1 ETH.');
const token = assetSchema.extend({ kind: z.literal("erc20").default("erc20") });
const chainId = chainIdSchema.optional().describe("Default: the only chain, else 8453 (Base).");
const limits = {
  chainId,
  maxGasWei: uintSchema.optional().describe("The most that the whole fee may be, in wei."),
  inAdditionTo,
};

/** An argument whose name depends on the dialect. Its type can't be inferred, so it is read with `named`. */
function addressArgument(name: string, description: string): Record<never, never> {
  return { [name]: address.describe(description) };
}

function named(args: object, name: string): string {
  return String((args as Record<string, unknown>)[name]);
}

function spendingTools(names: (typeof DIALECTS)[Dialect]): Tool[] {
  const wallet = addressArgument(names.wallet, "The paying wallet's 0x address.");
  const spending = { readOnly: false, output: intentReportSchema };
  const submit = (
    call: Call,
    args: z.output<z.ZodObject<typeof limits>> & { slippageBps?: number | undefined },
    action: TxAction,
  ): ReturnType<typeof placeOrder> => {
    const { chainId: chain, maxGasWei, inAdditionTo, slippageBps } = args;
    const from = named(args, names.wallet);
    return placeOrder(call, { type: "iscl", wallet: from, action, chain, maxGasWei, inAdditionTo, slippageBps });
  };
  /** An ISCL action has a bare address, so the chain that came with it goes in the order. */
  const submitTo = (
    call: Call,
    args: Parameters<typeof submit>[1],
    party: string,
    actionFor: (address: string) => TxAction,
  ): ReturnType<typeof placeOrder> => {
    const ownChain = chainOfRecipient(party);
    if (ownChain === undefined) return submit(call, args, actionFor(party));
    const chainId = args.chainId ?? ownChain;
    try {
      return submit(call, { ...args, chainId }, actionFor(addressOn(chainId, party, "Address")));
    } catch (error) {
      if (!hasCode(error, "bad_request")) throw error;
      return Promise.resolve(refused(error.message));
    }
  };
  return [
    defineTool({
      name: names.transfer,
      title: "Send a token (base units)",
      description: "Send an ERC-20 token, with the amount in BASE units. Prefer clavion_pay, which takes whole units.",
      input: { ...wallet, asset: token, to: partySchema, amount: baseUnits, ...limits },
      ...spending,
      run: ({ asset, to, amount, ...args }, call) =>
        submitTo(call, args, to, (to) => ({ type: "transfer", asset, to, amount })),
    }),
    defineTool({
      name: names.transferNative,
      title: "Send the chain's coin (wei)",
      description:
        "Send the chain's own coin (ETH, but POL on Polygon), with the amount in WEI. Prefer clavion_pay, which takes whole units.",
      input: { ...wallet, to: partySchema, amount: baseUnits, ...limits },
      ...spending,
      run: ({ to, amount, ...args }, call) =>
        submitTo(call, args, to, (to) => ({ type: "transfer_native", to, amount })),
    }),
    defineTool({
      name: names.approve,
      title: "Set an allowance (base units)",
      description: "Set an ERC-20 allowance, in BASE units. Prefer clavion_allow, which takes whole units.",
      input: { ...wallet, asset: token, spender: partySchema, amount: baseUnits, ...limits },
      ...spending,
      run: ({ asset, spender, amount, ...args }, call) =>
        submitTo(call, args, spender, (spender) => ({ type: "approve", asset, spender, amount })),
    }),
    defineTool({
      name: names.swap,
      title: "Swap tokens (base units)",
      description: `Swap on Uniswap v3, with amounts in BASE units. The router needs an allowance of amountIn first (${names.approve}). Prefer clavion_trade, which takes whole units and gets the quote.`,
      input: {
        ...wallet,
        router: address.describe("Uniswap's SwapRouter02 on that chain."),
        assetIn: token,
        assetOut: token,
        amountIn: baseUnits,
        minAmountOut: baseUnits,
        slippageBps: slippageBps.describe("How far below the quote minAmountOut may be. Default 100, which is 1%."),
        ...limits,
      },
      ...spending,
      run: ({ router, assetIn, assetOut, amountIn, minAmountOut, ...args }, call) =>
        submit(call, args, { type: "swap_exact_in", router, assetIn, assetOut, amountIn, minAmountOut }),
    }),
  ];
}

function balanceTool(names: (typeof DIALECTS)[Dialect]): Tool {
  return defineTool({
    name: names.balance,
    title: "Balance of any token",
    description: "Any address's balance of any token. For your own wallets' usual assets, prefer clavion_wallets.",
    readOnly: true,
    input: {
      ...addressArgument(names.wallet, "The 0x address whose balance is read."),
      ...addressArgument(names.token, "The token's 0x address. The zero address means the chain's coin."),
      chainId,
    },
    output: z.object({
      token: z.string(),
      account: z.string(),
      chainId: z.int(),
      symbol: z.string(),
      balance: z.string().describe("Base units"),
      amount: z.string().describe("Whole units"),
    }),
    async run(args, call) {
      const [asset, account] = [named(args, names.token), named(args, names.wallet)];
      const { balance, chainId = 8453 } = await call.client.balance(asset, account, args.chainId, call.bounded());
      const { symbol, decimals } = await request(
        call.client,
        chainsApi.token,
        { params: { chainId, asset } },
        call.bounded(),
      );
      const amount = formatAmount(BigInt(balance), decimals);
      const text = `${account} holds ${amount} ${symbol} (${balance} base units) on chain ${chainId}.`;
      return { outcome: "done", text, data: { token: asset, account, chainId, symbol, balance, amount } };
    },
  });
}

const receiptSchema = z.object({
  status: z.enum(["success", "reverted", "pending"]),
  transactionHash: z.string(),
  blockNumber: z.string().optional(),
  gasUsed: z.string().optional(),
});

const txStatusTool = defineTool({
  name: "clavion_tx_status",
  title: "Receipt of a transaction",
  description: "Whether a transaction was mined, by its hash. With an order's id, use clavion_status.",
  readOnly: true,
  input: { txHash: z.string().trim().pipe(hashSchema), chainId: chainIdSchema.optional() },
  output: receiptSchema,
  async run({ txHash, chainId }, call): Promise<ToolResult<z.output<typeof receiptSchema>>> {
    try {
      const receipt = await call.client.txReceipt(txHash, chainId, call.bounded());
      const { status, transactionHash, blockNumber, gasUsed, replaced } = receipt;
      const data = { status, transactionHash, blockNumber, gasUsed };
      const where = `${transactionHash} in block ${blockNumber}`;
      if (status === "success") return { outcome: "done", text: `Confirmed: ${where}.`, data };
      return { outcome: "failed", text: `${replaced ? "Replaced by" : "Reverted:"} ${where}. Nothing was paid.`, data };
    } catch (error) {
      if (!isRefusal(error, "not_found")) throw error;
      return { outcome: "pending", text: error.message, data: { status: "pending", transactionHash: txHash } };
    }
  },
});

export function isclTools(dialect: Dialect): Tool[] {
  return [...spendingTools(DIALECTS[dialect]), balanceTool(DIALECTS[dialect]), txStatusTool];
}
