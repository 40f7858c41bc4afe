// Any call to any contract. Only an order of type "call" and the JSON-RPC entrances make this action.
import * as z from "zod";
import { addressSchema, type Hex, hexSchema } from "./address.js";
import { uintSchema } from "./amount.js";
import { lookupSchema } from "./ids.js";

export const MAX_CALLS = 10;
/** Of all the calls of one order together. */
export const MAX_CALL_BYTES = 16_384;

export const functionSchema = z.string().trim().min(3).max(1000);

const NO_TARGET = "is missing: a contract creation is never signed";

const targetSchema = z.string({ error: ({ input }) => (input == null ? NO_TARGET : undefined) });

const contractCallSchema = z.strictObject({
  to: targetSchema.pipe(addressSchema),
  data: hexSchema.overwrite((data) => data.toLowerCase() as Hex).default("0x"),
  value: uintSchema.default("0").describe("In wei"),
  function: functionSchema
    .optional()
    .describe("Such as deposit(uint256 assets, address receiver). It is checked against `data`, but not its names"),
});
export type ContractCall = z.output<typeof contractCallSchema>;

function bytesIn(calls: readonly ContractCall[]): number {
  return calls.reduce((sum, { data }) => sum + (data.length - 2) / 2, 0);
}

export const contractCallsSchema = z
  .array(contractCallSchema)
  .min(1, "must hold at least one call")
  .max(MAX_CALLS, `must hold at most ${MAX_CALLS} calls`)
  .refine((calls) => bytesIn(calls) <= MAX_CALL_BYTES, `must hold at most ${MAX_CALL_BYTES} bytes of data in all`);

const orderedCallSchema = contractCallSchema.extend({
  to: targetSchema.pipe(lookupSchema).describe("An address, or a built-in token's symbol"),
  data: hexSchema.optional(),
  args: z
    .array(z.unknown())
    .max(MAX_CALL_BYTES / 32)
    .optional()
    .describe("In place of `data`: the arguments of `function`, which the daemon encodes"),
});
export type OrderedCall = z.output<typeof orderedCallSchema>;

/** As an order gives them. Once they are encoded, `contractCallsSchema` checks them again. */
export const orderedCallsSchema = z
  .array(orderedCallSchema)
  .min(1, "must hold at least one call")
  .max(MAX_CALLS, `must hold at most ${MAX_CALLS} calls`);

/** Each is a transaction of its own, sent once the one before it has succeeded. */
export interface Calls {
  readonly type: "call";
  readonly calls: readonly ContractCall[];
}

/** One call as a card shows it. Its sentence is among the summary's `steps`. */
export const callSummarySchema = z.object({
  to: addressSchema,
  value: z.string().describe("In wei"),
  data: hexSchema,
  source: z
    .enum(["descriptor", "standard", "agent", "none"])
    .describe("Whose word its sentence is: an ERC-7730 descriptor's, a standard interface's, the agent's, or nobody's"),
  details: z.array(z.string()).describe("What its sentence leaves out"),
  caveat: z.string().optional().describe("How far the words can be trusted"),
  grantable: z.string().optional().describe("The function, where a grant could name it"),
});
export type CallSummary = z.output<typeof callSummarySchema>;
