import * as z from "zod";
import { policyApi } from "./policy.js";
import { route } from "./route.js";

const policyKeySchema = z.object({
  key: z.string().describe("Such as maxTxPerHour or chains.137.maxFeePerTxWei"),
  description: z.string().optional(),
  value: z.string().describe("As it would be typed; empty if the key is not set"),
  default: z.string(),
  isList: z.boolean(),
  choices: z.array(z.string()).optional(),
});
export type PolicyKey = z.output<typeof policyKeySchema>;

const policyEditSchema = z.strictObject({
  key: z.string().max(200),
  value: z.string().nullable().describe("As a person types it: a list with commas, or JSON. null is the default"),
  entries: z.enum(["add", "remove"]).optional().describe("Of a list: change these entries, and keep the others"),
  was: z.string().optional().describe("The key's `value` as it was read; 409 if that has changed since"),
});
export type PolicyEdit = z.output<typeof policyEditSchema>;

export const policyKeysApi = {
  list: route({
    method: "GET",
    path: "/v1/policy/keys",
    summary: "Every key of the policy, with its value and its default",
    roles: ["operator"],
    reply: z.object({ keys: z.array(policyKeySchema) }),
  }),
  set: route({
    method: "PATCH",
    path: "/v1/policy",
    summary: "Change one key of the policy on every node; 409 where a policy file is named",
    roles: ["operator"],
    body: policyEditSchema,
    maxBodyBytes: 2 * 1024 * 1024,
    reply: policyApi.reload.reply,
  }),
};
