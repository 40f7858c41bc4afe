import * as z from "zod";
import { parseAmount } from "../amount.js";
import { functionSchema } from "../calls.js";
import { ClavionError } from "../errors.js";
import { lookupSchema } from "../ids.js";
import { inAdditionTo, note, numeralOf, place, waitFor, wholeUnits } from "./arguments.js";
import { intentReportSchema, placeOrder } from "./outcome.js";
import { defineTool, refused } from "./tool.js";

const COIN_DECIMALS = 18;

/** Not every model API takes a list of mixed types, so each argument is published as text. The others are taken too. */
function asText(value: unknown): unknown {
  const isJson = typeof value === "boolean" || (typeof value === "object" && value !== null);
  return isJson ? JSON.stringify(value) : numeralOf(value);
}

const contractCall = z.strictObject({
  to: lookupSchema.describe("The contract's 0x address, or a token's symbol."),
  function: functionSchema.describe('Such as "deposit(uint256 assets, address receiver)".'),
  args: z
    .array(z.preprocess(asText, z.string("must be in quotes")))
    .describe('An amount as "25 USDC" (a bare number is base units), "wallet" for your address, a list as JSON.'),
  value: wholeUnits.optional().describe("Whole ETH to send along."),
});

export const callTool = defineTool({
  name: "clavion_call",
  title: "Call a contract",
  description:
    "Call contract functions in order, such as a token's approve and then a deposit. Only for what no other tool does. Results and repeats are as for clavion_pay.",
  readOnly: false,
  input: { calls: z.array(contractCall), ...place, note, waitFor, inAdditionTo },
  output: intentReportSchema,
  async run({ calls: given, ...rest }, call) {
    const calls = [];
    for (const [index, { value = "0", ...fields }] of given.entries()) {
      try {
        calls.push({ ...fields, value: String(parseAmount(value, COIN_DECIMALS)) });
      } catch (error) {
        if (error instanceof ClavionError) return refused(`calls.${index}.value: ${error.message}`);
        throw error;
      }
    }
    return placeOrder(call, { type: "call", calls, ...rest });
  },
});
