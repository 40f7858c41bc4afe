import * as z from "zod";
import { addressSchema, hashSchema } from "../address.js";
import { uuidSchema } from "../ids.js";
import { intentStateSchema } from "./intents.js";
import { route } from "./route.js";

const outboxEntrySchema = z.object({
  ref: z.string().optional().describe("The intent; absent from a transaction that only fills a gap in the nonces"),
  chainId: z.int(),
  wallet: addressSchema,
  nonce: z.int(),
  state: intentStateSchema.extract(["signed", "broadcast", "confirmed", "reverted", "replaced"]),
  createdAt: z.number(),
  deadline: z.number().describe("Seconds; unmined by then, it is cancelled"),
  stuck: z.boolean().describe("Unmined for longer than it should be"),
  cancelling: z.boolean(),
  replaceable: z.boolean().describe("False if it was signed for another program: it can only be cancelled"),
  problem: z.string().optional().describe("Why it is not moving"),
  minedHash: hashSchema.optional(),
  attempts: z.array(
    z.object({
      kind: z.enum(["payment", "cancellation"]),
      hash: hashSchema,
      maxFeePerGas: z.string(),
      maxPriorityFeePerGas: z.string(),
      signedAt: z.number(),
    }),
  ),
});
export type OutboxEntry = z.output<typeof outboxEntrySchema>;

const params = z.object({ ref: uuidSchema });

export const outboxApi = {
  list: route({
    method: "GET",
    path: "/v1/outbox",
    summary: "Signed transactions that are not final yet, oldest first",
    roles: ["operator"],
    query: z.object({ limit: z.coerce.number<number>().int().min(1).max(1000).default(200) }),
    reply: z.object({ entries: z.array(outboxEntrySchema) }),
  }),
  get: route({
    method: "GET",
    path: "/v1/outbox/:ref",
    summary: "Everything that was signed for an intent",
    roles: ["operator"],
    params,
    reply: outboxEntrySchema,
  }),
  speedUp: route({
    method: "POST",
    path: "/v1/outbox/:ref/speed-up",
    summary: "Send an unmined intent again at a higher fee, inside its caps",
    roles: ["operator"],
    params,
    reply: outboxEntrySchema,
  }),
  cancel: route({
    method: "POST",
    path: "/v1/outbox/:ref/cancel",
    summary: "Replace an unmined intent by a zero transfer to its own wallet; the payment may still be mined first",
    roles: ["operator"],
    params,
    reply: outboxEntrySchema,
  }),
};
