import * as z from "zod";
import { summarySchema } from "../effects.js";
import { lookupSchema } from "../ids.js";
import { DECIDERS, route } from "./route.js";

const pendingApprovalSchema = z.object({
  requestId: z.string(),
  intentRef: z.string(),
  summary: summarySchema,
  createdAt: z.number(),
  expiresAt: z.number(),
});
export type PendingApproval = z.output<typeof pendingApprovalSchema>;

export const approvalsApi = {
  pending: route({
    method: "GET",
    path: "/v1/approvals/pending",
    summary: "Requests that wait for a person, oldest first",
    roles: DECIDERS,
    reply: z.object({ pending: z.array(pendingApprovalSchema) }),
  }),
  decide: route({
    method: "POST",
    path: "/v1/approvals/:requestId/decide",
    summary: "Approve or decline a request; the first answer wins",
    roles: DECIDERS,
    params: z.object({ requestId: lookupSchema }),
    body: z.strictObject({
      approved: z.boolean(),
      comment: z
        .string()
        .max(500)
        .optional()
        .describe("Kept in the audit log, such as who pressed the button in a chat"),
    }),
    reply: z.object({ decided: z.literal(true), requestId: z.string(), approved: z.boolean() }),
  }),
  history: route({
    method: "GET",
    path: "/v1/approvals/history",
    summary: "Recent audit events of intents, newest first",
    roles: DECIDERS,
    query: z.object({ limit: z.coerce.number<number>().optional().describe("Default 20, clamped to 1..100") }),
    reply: z.object({
      events: z.array(
        z.object({
          id: z.string(),
          timestamp: z.number(),
          intentId: z.string(),
          event: z.string(),
          data: z.record(z.string(), z.unknown()),
        }),
      ),
    }),
  }),
};
