import * as z from "zod";
import { addressSchema } from "../address.js";
import { lookupSchema } from "../ids.js";
import { recipientSchema } from "../recipient.js";
import { route } from "./route.js";

const contactSchema = z.object({
  name: z.string(),
  address: addressSchema,
  chainId: z.int().optional().describe("Where the address is for one chain only"),
  addedAt: z.number(),
});
export type ContactView = z.output<typeof contactSchema>;

const damaged = z.array(z.string()).describe("What fails its check, in words. Until it is repaired, no name is used");

export const contactsApi = {
  list: route({
    method: "GET",
    path: "/v1/contacts",
    summary: "The contacts, by name",
    roles: ["operator"],
    reply: z.object({ contacts: z.array(contactSchema), damaged }),
  }),
  add: route({
    method: "POST",
    path: "/v1/contacts",
    summary: "Give an address a name, which orders and grants then take in its place",
    roles: ["operator"],
    body: z.strictObject({
      name: lookupSchema.describe("One word of 2 to 32 letters, digits, - and _, that begins with a letter"),
      address: recipientSchema.describe("Alone, or with the only chain that it is for, such as base:0x…"),
    }),
    reply: contactSchema,
  }),
  remove: route({
    method: "DELETE",
    path: "/v1/contacts/:name",
    summary: "Forget a name. Grants and approvals keep the address that it stood for",
    roles: ["operator"],
    params: z.object({ name: lookupSchema }),
    reply: contactSchema,
  }),
  repair: route({
    method: "POST",
    path: "/v1/contacts/repair",
    summary: "Drop the contacts that fail their check, and keep the rest",
    roles: ["operator"],
    reply: z.object({ dropped: damaged }),
  }),
};
