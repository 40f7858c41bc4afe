import * as z from "zod";
import { addressSchema } from "../address.js";
import { lookupSchema, uuidSchema } from "../ids.js";
import { waitSchema } from "../wait.js";

/** A double holds any decimal number of this many digits exactly. */
const EXACT_DIGITS = 15;

/** Models often send a number for a string. One that JSON may have rounded stays a number, and is refused. */
export function numeralOf(value: unknown): unknown {
  if (typeof value !== "number" || !/^-?[\d.]+$/.test(String(value))) return value;
  return String(value).replace(/^[-0.]+|\./g, "").length <= EXACT_DIGITS ? String(value) : value;
}

export const address = z.string().trim().pipe(addressSchema);

export const wholeUnits = z
  .preprocess(numeralOf, z.string('must be in quotes, such as "25" or "0.25"'))
  .describe('In WHOLE units, as a person says it: "25" is 25 USDC, and "0.1" is 0.1 ETH. Never wei or base units.');

export const asset = lookupSchema.describe(
  "A symbol such as ETH, POL, USDC or WETH, or a token's 0x address. Never guess an address: use the symbol.",
);

export const place = {
  wallet: lookupSchema.optional().describe("The wallet's address or label. Empty if there is only one."),
  chain: z
    .preprocess(numeralOf, lookupSchema)
    .optional()
    .describe('The chain\'s name or id, such as "base". Empty if there is only one.'),
};

export const note = z.string().max(1000).optional().describe("What it is for. The person who approves it reads this.");

/** The exact pattern would cost a model some forty tokens in each tool. */
export const orderId = z
  .string()
  .regex(/^[\w-]{36}$/, "must be a UUID")
  .pipe(uuidSchema);

export const inAdditionTo = orderId
  .optional()
  .describe("Empty, also on a retry. Only if the user wants a second, identical transaction: the earlier one's id.");

export const slippageBps = z.int().min(0).max(10_000).optional();

export const waitFor = z
  .string()
  .pipe(waitSchema)
  .optional()
  .describe('Time to approve it, such as "8h". At most "7d".');
