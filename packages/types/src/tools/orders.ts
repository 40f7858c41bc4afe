import * as z from "zod";
import { formatAmount } from "../amount.js";
import { allowanceNeededSchema, type OrderInput, ordersApi } from "../api/orders.js";
import { call as request } from "../client/internal.js";
import { coinOf } from "../coins.js";
import { withWorth, worthText } from "../dollars.js";
import { priceImpactText } from "../effects.js";
import { lookupSchema } from "../ids.js";
import { partySchema } from "../recipient.js";
import { inertText } from "../text.js";
import { asset, inAdditionTo, note, orderId, place, slippageBps, waitFor, wholeUnits } from "./arguments.js";
import { allowanceAdvice, boundedLines, intentReportSchema, placeOrder, readIntent, reportIntent } from "./outcome.js";
import { defineTool, refused } from "./tool.js";

const OUTCOMES =
  'Only status "confirmed" means that it happened; "pending" goes on without you. The same call within 5 minutes returns the first result.';

const spender = lookupSchema.describe(
  'The 0x address or contact that may take the tokens, or "router" for Clavion\'s swaps.',
);
const buy = asset.describe("What to buy: a symbol such as ETH, or a token's 0x address.");
const slippage = slippageBps.describe("How far below the quote the result may be. 100 is 1%; default 50.");
const id = orderId.describe("The id that the payment, swap or allowance returned.");

export const payTool = defineTool({
  name: "clavion_pay",
  title: "Pay",
  description: `Send the chain's coin (such as ETH) or a token to an address. The amount is in whole units: "25" with USDC is 25 USDC, and "max" is the whole balance. ${OUTCOMES}`,
  readOnly: false,
  input: {
    to: partySchema.describe(
      "The recipient's whole 0x address, exactly as the user gave it, with any prefix or suffix. Or a contact's name.",
    ),
    amount: wholeUnits,
    asset,
    ...place,
    note,
    waitFor,
    inAdditionTo,
  },
  output: intentReportSchema,
  run: (args, call) => placeOrder(call, { type: "pay", ...args }),
});

export const tradeTool = defineTool({
  name: "clavion_trade",
  title: "Swap tokens",
  description: `Sell ETH or a token, in whole units or "max", for another on Uniswap; ETH to WETH and back is 1:1. Clavion picks the route and the least to receive. It also gives any allowance that is needed. ${OUTCOMES}`,
  readOnly: false,
  input: {
    amount: wholeUnits,
    asset: asset.describe("What to sell: a symbol such as USDC, or a token's 0x address."),
    buy,
    slippageBps: slippage,
    ...place,
    note,
    waitFor,
    inAdditionTo,
  },
  output: intentReportSchema,
  run: (args, call) => placeOrder(call, { type: "swap", ...args }),
});

export const allowTool = defineTool({
  name: "clavion_allow",
  title: "Set an allowance",
  description: `Let a spender take up to an amount of a token, in whole units, in place of any earlier allowance. "0" revokes it. Allow no more than is needed. ${OUTCOMES}`,
  readOnly: false,
  input: { spender, amount: wholeUnits, asset, ...place, note, waitFor, inAdditionTo },
  output: intentReportSchema,
  run: (args, call) => placeOrder(call, { type: "allow", ...args }),
});

const FORECASTS = {
  allow: "would be sent at once",
  require_approval: "would need a person's approval",
  deny: "would be refused",
};

export const previewTool = defineTool({
  name: "clavion_preview",
  title: "Dry run",
  description:
    "Simulate a payment (give `to`), a swap (give `buy`) or an allowance (give `spender`), with the amount in whole units. It tells the effects, the fee, and whether a person would be asked. Nothing is sent.",
  readOnly: true,
  input: {
    amount: wholeUnits,
    asset,
    to: partySchema.optional().describe("For a payment: the 0x address or contact."),
    buy: buy.optional(),
    spender: spender.optional(),
    slippageBps: slippage,
    ...place,
  },
  output: z.object({
    decision: z.enum(["allow", "require_approval", "deny"]),
    description: z.string(),
    reasons: z.array(z.string()),
    warnings: z.array(z.string()),
    changes: z.array(z.string()).describe("To the wallet's balances, in whole units, without the fee"),
    feeEth: z.string().optional().describe("In `feeSymbol`"),
    feeSymbol: z.string().optional(),
    priceImpactBps: z.int().optional(),
    allowanceNeeded: allowanceNeededSchema.optional(),
  }),
  async run({ to, buy, spender, slippageBps, ...rest }, call) {
    const orders: (OrderInput | undefined)[] = [
      to ? { type: "pay", to, ...rest } : undefined,
      buy ? { type: "swap", buy, slippageBps, ...rest } : undefined,
      spender ? { type: "allow", spender, ...rest } : undefined,
    ];
    const [body, another] = orders.filter((order) => order !== undefined);
    if (!body || another)
      return refused("Give exactly one of to (a payment), buy (a swap) and spender (an allowance).");
    const reply = await request(call.client, ordersApi.preview, { body }, call.bounded());
    const { decision, summary, allowanceNeeded } = reply;
    const description = inertText(reply.description, 500);
    const reasons = boundedLines(reply.reasons);
    const warnings = boundedLines(summary?.warnings ?? []);
    const changes = boundedLines(
      (summary?.balanceDiffs ?? []).map(
        ({ delta, decimals, symbol }) =>
          `${delta.startsWith("-") ? "" : "+"}${formatAmount(BigInt(delta), decimals)} ${symbol}`,
      ),
    );
    const feeEth = decision === "deny" ? undefined : summary?.gasEstimateEth;
    const feeSymbol = summary && feeEth && coinOf(summary.chainId).symbol;
    const worth = summary && worthText(summary);
    const impact = summary && priceImpactText(summary);
    const lines = [
      `Dry run, nothing was sent. This ${FORECASTS[decision]}: ${description}.`,
      ...reasons.map((reason) => `Reason: ${reason}`),
      ...warnings.map((warning) => `Warning: ${warning}`),
      ...(changes.length > 0 ? [`Balance changes: ${changes.join(", ")}`] : []),
      ...(worth ? [`Worth: ${worth}`] : []),
      ...(impact ? [`Price impact: ${impact}`] : []),
      ...(feeEth ? [`Fee: about ${withWorth(`${feeEth} ${feeSymbol}`, summary?.usd?.fee, "up")}`] : []),
    ];
    const where = summary && { wallet: summary.wallet.address, chainId: summary.chainId };
    return {
      outcome: "done",
      text: lines.join("\n"),
      advice: allowanceNeeded && where && allowanceAdvice(allowanceNeeded, where),
      data: {
        decision,
        description,
        reasons,
        warnings,
        changes,
        feeEth,
        feeSymbol,
        priceImpactBps: summary?.priceImpactBps,
        allowanceNeeded,
      },
    };
  },
});

export const statusTool = defineTool({
  name: "clavion_status",
  title: "Status of an order",
  description:
    "What became of a payment, swap or allowance, by its id. While that is pending, this waits up to 20 seconds for the outcome.",
  readOnly: true,
  input: { id },
  output: intentReportSchema,
  run: async (args, call) => reportIntent(await readIntent(call, args.id, call.secondsLeft())),
});

export const cancelTool = defineTool({
  name: "clavion_cancel",
  title: "Cancel an order",
  description: "Withdraw a payment, swap or allowance that still waits for a person. A signed one can't be withdrawn.",
  readOnly: false,
  input: { id },
  output: intentReportSchema,
  async run(args, call) {
    const report = reportIntent(await call.client.cancelIntent(args.id, call.bounded()));
    return report.data?.status === "cancelled" ? { ...report, outcome: "done" } : report;
  },
});
