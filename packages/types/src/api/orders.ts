import * as z from "zod";
import { uintSchema } from "../amount.js";
import { orderedCallsSchema } from "../calls.js";
import { summarySchema } from "../effects.js";
import { lookupSchema, uuidSchema } from "../ids.js";
import { policyDecisionSchema, txIntentSchema } from "../intent.js";
import { partySchema } from "../recipient.js";
import { waitSchema } from "../wait.js";
import { intentViewSchema } from "./intents.js";
import { route } from "./route.js";

const recipient = partySchema.describe(
  "A contact's name, or an address, alone or with its chain, such as eip155:8453:0x…",
);
const [transfer, transferNative, approve, ...swaps] = txIntentSchema.shape.action.options;
const isclAction = z.discriminatedUnion("type", [
  transfer.extend({ to: recipient }),
  transferNative.extend({ to: recipient }),
  approve.extend({ spender: recipient }),
  ...swaps,
]);
const amount = z
  .string('must be whole units in quotes, such as "25" or "0.25"')
  .describe('Whole units of `asset`; to pay or sell the whole balance, "max"');
const asset = lookupSchema.describe("The chain's coin or a well-known symbol in any case, or a token's address");
const slippageBps = z.int().min(0).max(10_000).optional();

const common = {
  wallet: lookupSchema.optional().describe("Its address, label or id; not needed where the client has only one"),
  chain: z.union([z.int(), lookupSchema]).optional().describe("Its id or name; not needed where there is only one"),
  note: z.string().max(4096).optional().describe("Shown to the person who is asked"),
  source: z.string().max(256).optional(),
  maxGasWei: uintSchema.optional().describe("The operator's fee caps apply with or without it"),
  waitFor: waitSchema.optional().describe("How long it waits for a person; by default the policy's approvalWindow"),
  inAdditionTo: uuidSchema.optional().describe("The id of an identical earlier order, where a second one is meant"),
  idempotencyKey: lookupSchema
    .optional()
    .describe("One key is one order for ever. With a key, nothing else makes an order a repeat"),
};

export const orderSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("pay"), to: recipient, amount, asset, ...common }),
  z.strictObject({
    type: z.literal("swap"),
    amount,
    asset: asset.describe("The coin or token to sell"),
    buy: asset.describe("The coin or token to buy"),
    slippageBps: slippageBps.describe("How far below the quote the result may be; default 50"),
    ...common,
  }),
  z.strictObject({
    type: z.literal("allow"),
    spender: lookupSchema.describe('An address, a contact\'s name, or "router" for the one that swaps use'),
    amount,
    asset,
    ...common,
  }),
  z.strictObject({ type: z.literal("call"), calls: orderedCallsSchema, ...common }),
  z.strictObject({
    type: z.literal("iscl"),
    action: isclAction.describe("In base units"),
    slippageBps: slippageBps.describe("How far from the quote a swap's bound may be; default 100"),
    ...common,
  }),
]);
/** An order as a caller writes it. */
export type OrderInput = z.input<typeof orderSchema>;
export type Order = z.output<typeof orderSchema>;

export const allowanceNeededSchema = z
  .object({ asset: z.string(), spender: z.string(), amount: z.string().describe("Whole units") })
  .describe("The allowance that this swap needs first");
export type AllowanceNeeded = z.output<typeof allowanceNeededSchema>;

export const ordersApi = {
  place: route({
    method: "POST",
    path: "/v1/orders",
    summary: "Submit a payment, swap or allowance in whole units; a repeat within five minutes gives the first one",
    roles: ["client"],
    body: orderSchema,
    reply: intentViewSchema.extend({
      repeat: z.boolean().describe("This is an earlier order's intent, and nothing new was submitted"),
      allowanceNeeded: allowanceNeededSchema.optional(),
    }),
  }),
  preview: route({
    method: "POST",
    path: "/v1/orders/preview",
    summary: "Simulate an order and say what would be decided now, storing nothing",
    roles: ["client"],
    body: orderSchema,
    reply: z.object({
      description: z.string(),
      decision: policyDecisionSchema.shape.decision.describe("Also deny where it would fail on the chain"),
      reasons: z.array(z.string()),
      summary: summarySchema.optional(),
      allowanceNeeded: allowanceNeededSchema.optional(),
    }),
  }),
};
