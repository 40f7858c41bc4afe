import * as z from "zod";
import { addressSchema } from "./address.js";

/** A warning or a part of the risk score. Programs go by `code`: the wording may change. */
export const findingSchema = z.object({
  code: z.enum([
    // These need a person, whatever the score.
    "look_alike",
    "recipient_is_token",
    "recipient_swallows_funds",
    "unexpected_loss",
    "steps_not_simulated",
    "unusual_call",
    "lasting_approval",
    "sign_in_elsewhere",
    // These are scored.
    "contract_not_allowed",
    "token_not_allowed",
    "high_slippage",
    "large_value",
    "unlimited_allowance",
    "simulation_failed",
    "high_gas",
    "high_price_impact",
    "unknown_price_impact",
    // These are only shown.
    "borrowed_symbol",
    "less_arrives",
    "swap_loses_value",
    "swap_gains_value",
    "recipient_has_code",
    "builder_code",
    "below_base_fee",
    "effects_inferred",
    "first_time",
    "for_another",
    "unexplained_call",
  ]),
  message: z.string(),
  points: z.int().optional().describe("What it adds to the risk score"),
  party: z
    .object({ role: z.enum(["recipient", "spender", "contract"]), address: addressSchema })
    .optional()
    .describe("Whom a `look_alike` or a `first_time` is about"),
  resembles: addressSchema.optional().describe("The known address that a `look_alike` could be taken for"),
});
export type Finding = z.output<typeof findingSchema>;
