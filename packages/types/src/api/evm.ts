import * as z from "zod";
import { addressSchema, hashSchema, hexSchema } from "../address.js";
import { contractCallsSchema } from "../calls.js";
import { summarySchema } from "../effects.js";
import { policyDecisionSchema, txIntentSchema } from "../intent.js";
import { intentStateSchema } from "./intents.js";
import { violationSchema } from "./policy.js";
import { route } from "./route.js";

const unsigned = z.strictObject({
  wallet: addressSchema.describe("The sender, which an unsigned transaction does not name"),
  transaction: hexSchema.describe("An unsigned EIP-1559 transaction, serialized"),
  note: z.string().max(4096).optional(),
});

export const evmApi = {
  analyze: route({
    method: "POST",
    path: "/v1/evm/analyze",
    summary: "Explain an unsigned transaction and say what would be decided, charging nothing",
    roles: ["client"],
    body: unsigned,
    reply: z.object({
      description: z.string(),
      action: z.union([
        txIntentSchema.shape.action,
        z.object({ type: z.literal("call"), calls: contractCallsSchema.readonly() }),
      ]),
      policyDecision: policyDecisionSchema,
      violations: z.array(violationSchema),
      simulationSuccess: z.boolean(),
      revertReason: z.string().optional(),
      nextNonce: z.int().describe("The only nonce that would be signed now"),
      summary: summarySchema,
    }),
  }),
  sign: route({
    method: "POST",
    path: "/v1/evm/sign",
    summary: "Sign an unsigned transaction, which the daemon also broadcasts; stays open while a person is asked",
    roles: ["client"],
    body: unsigned,
    reply: z.object({
      signedTx: hexSchema,
      signature: z.object({ r: hashSchema, s: hashSchema, yParity: z.int() }),
      txHash: hashSchema,
      intentId: z.string(),
      state: intentStateSchema,
      repeat: z.boolean().describe("These are the bytes of an earlier, identical call, and nothing new was signed"),
    }),
  }),
  jsonRpc: route({
    method: "POST",
    path: "/rpc/:chainId",
    summary: "Ethereum JSON-RPC: accounts, sending and signing through the pipeline, and read methods",
    roles: ["client"],
    params: z.object({ chainId: z.coerce.number<number>().int().positive() }),
    body: z.unknown().describe("A JSON-RPC 2.0 call, or a batch of up to 100"),
    reply: z.unknown(),
  }),
};
