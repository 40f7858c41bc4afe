import * as z from "zod";
import { addressSchema, hashSchema } from "../address.js";
import { movedSchema, summarySchema } from "../effects.js";
import { lookupSchema, uuidSchema } from "../ids.js";
import { actionTypeSchema, txIntentSchema } from "../intent.js";
import { violationSchema } from "./policy.js";
import { ANY_ROLE, route } from "./route.js";

export const intentStateSchema = z.enum([
  "received",
  "denied",
  "awaiting_approval",
  "declined",
  "expired",
  "cancelled",
  "approved",
  "signed",
  "broadcast",
  "confirmed",
  "reverted",
  "replaced",
]);
export type IntentState = z.output<typeof intentStateSchema>;

const receiptSchema = z.object({
  blockNumber: z.string(),
  gasUsed: z.string(),
  feeWei: z.string(),
  paid: movedSchema.optional().describe("What really left the wallet, beside the fee"),
  received: movedSchema.optional().describe("What really reached a transfer's recipient, or the wallet from a swap"),
  description: z
    .string()
    .optional()
    .describe("What happened, where the intent's own description doesn't say just that"),
});

export const intentViewSchema = z.object({
  id: z.string().describe("The agent's own id"),
  ref: z.string().describe("The daemon's id, unique across clients"),
  state: intentStateSchema,
  final: z.boolean().describe("Nothing more will happen; a mined intent is final at confirmation depth"),
  description: z.string(),
  reasons: z.array(z.string()).describe("Why it is in this state"),
  refusal: z.string().optional().describe("Of a denied intent: the error code that the ISCL routes would give"),
  violations: z.array(violationSchema).optional().describe("Of a denied intent: the grant limits that it breaks"),
  action: actionTypeSchema,
  chainId: z.int(),
  wallet: addressSchema,
  client: z.object({ id: z.string(), name: z.string() }),
  skill: z.string().optional(),
  createdAt: z.number(),
  updatedAt: z.number(),
  expiresAt: z.number().optional().describe("When a waiting request or an unused approval lapses"),
  summary: summarySchema.optional(),
  txHash: hashSchema.optional().describe("The mined hash, else the latest signed one"),
  receipt: receiptSchema.optional(),
  steps: z
    .array(
      z.object({
        description: z.string(),
        state: z.enum(["unsigned", "signed", "broadcast", "confirmed", "reverted", "replaced"]),
        txHash: hashSchema.optional(),
      }),
    )
    .optional()
    .describe("Of a plan of several transactions, once it is under way. The receipt has the fee of them all"),
  validUntil: z
    .number()
    .optional()
    .describe("Of a signed purchase or message: when its signature can no longer be used"),
  paymentHeaders: z
    .record(z.string(), z.string())
    .optional()
    .describe("Of a signed purchase: the headers that pay. Only its client gets them, and not during a freeze"),
});
export type IntentView = z.output<typeof intentViewSchema>;

/** The heading of a plan that has ended before its last step. Undefined for any other intent. */
export function stoppedText({
  action,
  state,
  steps = [],
}: Pick<IntentView, "action" | "state" | "steps">): string | undefined {
  if (action !== "call")
    return steps.length > 0 && state === "reverted" ? "Stopped part way, only fees were spent" : undefined;
  const hasFailed = state === "reverted" || state === "replaced";
  return hasFailed && steps[0]?.state === "confirmed" ? "Stopped part way" : undefined;
}

export const cursorSchema = z.string().regex(/^\d{1,15}$/);

const intentParams = z.object({ id: uuidSchema.describe("A client's own intent id; for the other roles, the `ref`") });

export const intentsApi = {
  submit: route({
    method: "POST",
    path: "/v1/intents",
    summary: "Submit an intent without waiting for a person; the daemon sends it once approved",
    roles: ["client"],
    body: txIntentSchema,
    reply: intentViewSchema,
  }),
  get: route({
    method: "GET",
    path: "/v1/intents/:id",
    summary: "An intent's state",
    roles: ANY_ROLE,
    params: intentParams,
    query: z.object({
      wait: z.coerce
        .number<number>()
        .min(0)
        .optional()
        .describe("Seconds to wait until it is mined or has ended; cut to 55"),
      until: z
        .enum(["signed", "outcome"])
        .optional()
        .describe(
          "What to wait for. By default a signature for a purchase whose client has none yet, and else the outcome",
        ),
    }),
    reply: intentViewSchema,
  }),
  cancel: route({
    method: "DELETE",
    path: "/v1/intents/:id",
    summary: "Cancel an intent that is not signed yet",
    roles: ["client", "operator"],
    params: intentParams,
    reply: intentViewSchema,
  }),
  list: route({
    method: "GET",
    path: "/v1/intents",
    summary: "Intents, newest first; a client sees only its own. A short or empty page may still have a nextCursor",
    roles: ["client", "operator"],
    query: z.object({
      search: lookupSchema.optional().describe("Part of a description, client name, wallet, id or hash"),
      state: intentStateSchema.optional(),
      payee: addressSchema.optional().describe("Only the purchases from this payee"),
      purchases: z.enum(["include", "exclude"]).optional().describe("They are included by default"),
      cursor: cursorSchema.optional(),
      limit: z.coerce.number<number>().int().min(1).max(200).default(50),
    }),
    reply: z.object({ intents: z.array(intentViewSchema), nextCursor: z.string().optional() }),
  }),
};
