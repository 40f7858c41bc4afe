import * as z from "zod";
import { intentStateSchema } from "./intents.js";
import { ANY_ROLE, route } from "./route.js";
import { rotationNoticeSchema } from "./tls.js";

/** Events say what changed; the routes give the present state. After a reconnection one may arrive twice. */
export const eventSchema = z.discriminatedUnion("type", [
  z.object({
    type: z.literal("intent"),
    intentId: z.string(),
    intentRef: z.string(),
    state: intentStateSchema,
    final: z.boolean(),
  }),
  z.object({ type: z.literal("missed") }).describe("The stream could not be resumed whole: read the state again"),
  z.object({ type: z.literal("approval_requested"), requestId: z.string(), intentRef: z.string() }),
  z.object({
    type: z.literal("approval_closed"),
    requestId: z.string(),
    intentRef: z.string(),
    outcome: z.enum(["approved", "declined", "expired", "cancelled"]),
    by: z.string().optional(),
  }),
  z.object({
    type: z.literal("changed"),
    topic: z.enum([
      "status",
      "wallets",
      "clients",
      "operators",
      "pairings",
      "grants",
      "policy",
      "chains",
      "tls",
      "skills",
      "contacts",
    ]),
    rotation: rotationNoticeSchema.optional().describe("With the topic tls, when a rotation of the CA is announced"),
  }),
]);
export type DaemonEvent = z.output<typeof eventSchema>;

export const eventsApi = {
  stream: route({
    method: "GET",
    path: "/v1/events",
    summary: "Server-sent events that the caller may see; send Last-Event-ID to resume",
    roles: ANY_ROLE,
    reply: eventSchema,
    contentType: "text/event-stream",
  }),
};
