import * as z from "zod";
import { lookupSchema, ROLES } from "../ids.js";
import { principalNameSchema, profileSchema, publicKeySchema } from "./auth.js";
import { DECIDERS, route } from "./route.js";

const OPERATOR = ["operator"] as const;

const principalSchema = z.object({
  id: z.string(),
  role: z.enum(ROLES),
  name: z.string(),
  version: z.string().optional(),
  description: z.string().optional(),
  credential: z.enum(["token", "key"]),
  publicKey: z.string().optional(),
  fingerprint: z.string().optional(),
  registeredAt: z.number(),
  revokedAt: z.number().optional(),
  status: z.enum(["active", "revoked", "damaged"]).describe("damaged: changed outside Clavion, and refused; revoke it"),
});
export type PrincipalView = z.output<typeof principalSchema>;

const clientSchema = principalSchema.extend({ walletCount: z.number() });
export type ClientView = z.output<typeof clientSchema>;

const walletAccessSchema = z.object({ walletIds: z.array(z.string()), version: z.number() });
export type WalletAccess = z.output<typeof walletAccessSchema>;

const pairingSchema = z.object({
  id: z.string(),
  name: z.string().describe("Its own claim, like version and description; numbered if the name was taken"),
  version: z.string().optional(),
  description: z.string().optional(),
  publicKey: z.string(),
  fingerprint: z.string(),
  source: z.string().describe("The network address that it called from"),
  createdAt: z.number(),
  expiresAt: z.number(),
});
export type PendingPairing = z.output<typeof pairingSchema>;

const byIdOrName = z.object({ id: lookupSchema.describe("An id, or a name in any case") });
const walletIdsSchema = z.array(lookupSchema).max(10_000);
const deciderRoleSchema = z.enum(["operator", "approver"]);

export const clientsApi = {
  add: route({
    method: "POST",
    path: "/v1/clients",
    summary: "Add a client; its bearer token is shown this once",
    roles: OPERATOR,
    body: profileSchema.extend({ walletIds: walletIdsSchema.optional() }),
    reply: z.object({ id: z.string(), name: z.string(), token: z.string() }),
  }),
  list: route({
    method: "GET",
    path: "/v1/clients",
    summary: "Every client, revoked ones included, oldest first",
    roles: OPERATOR,
    reply: z.object({ clients: z.array(clientSchema) }),
  }),
  get: route({
    method: "GET",
    path: "/v1/clients/:id",
    summary: "One client",
    roles: OPERATOR,
    params: byIdOrName,
    reply: clientSchema,
  }),
  revoke: route({
    method: "DELETE",
    path: "/v1/clients/:id",
    summary: "Revoke a client, at once and for good",
    roles: OPERATOR,
    params: byIdOrName,
    reply: z.object({ revoked: z.literal(true), id: z.string(), name: z.string() }),
  }),
  access: route({
    method: "GET",
    path: "/v1/clients/:id/wallets",
    summary: "The wallets shared with a client",
    roles: OPERATOR,
    params: byIdOrName,
    reply: walletAccessSchema,
  }),
  replaceAccess: route({
    method: "PUT",
    path: "/v1/clients/:id/wallets",
    summary: "Replace the wallets shared with a client; 409 if they changed since `version` was read",
    roles: OPERATOR,
    params: byIdOrName,
    body: z.strictObject({ walletIds: walletIdsSchema, version: z.int().min(0) }),
    reply: walletAccessSchema,
  }),
};

export const operatorsApi = {
  add: route({
    method: "POST",
    path: "/v1/operators",
    summary: "Add an operator or an approver by public key; an approver without one gets a bearer token, shown once",
    roles: OPERATOR,
    body: z.strictObject({ role: deciderRoleSchema, name: principalNameSchema, publicKey: publicKeySchema.optional() }),
    reply: principalSchema.extend({ token: z.string().optional() }),
  }),
  invite: route({
    method: "POST",
    path: "/v1/operators/invitations",
    summary: "A one-time token with which a new operator or approver enrols a key within an hour",
    roles: OPERATOR,
    body: z.strictObject({ role: deciderRoleSchema, name: principalNameSchema.optional() }),
    reply: z.object({ token: z.string(), expiresAt: z.number() }),
  }),
  consoleLink: route({
    method: "POST",
    path: "/v1/operators/console-link",
    summary: "A one-time link with which a browser enrols as an operator within ten minutes",
    roles: OPERATOR,
    reply: z.object({ path: z.string().describe("To follow the daemon's URL"), expiresAt: z.number() }),
  }),
  list: route({
    method: "GET",
    path: "/v1/operators",
    summary: "Every operator and approver, revoked ones included, oldest first",
    roles: OPERATOR,
    reply: z.object({ operators: z.array(principalSchema) }),
  }),
  revoke: route({
    method: "DELETE",
    path: "/v1/operators/:id",
    summary: "Revoke an operator or an approver; 409 for the last operator",
    roles: OPERATOR,
    params: byIdOrName,
    reply: z.object({ revoked: z.literal(true), id: z.string(), name: z.string() }),
  }),
  signOut: route({
    method: "POST",
    path: "/v1/operators/sign-out",
    summary: "Revoke the caller's own credential, for good; 409 for the last operator",
    roles: DECIDERS,
    reply: z.object({ revoked: z.literal(true), id: z.string(), name: z.string() }),
  }),
};

export const pairingsApi = {
  pending: route({
    method: "GET",
    path: "/v1/pairings",
    summary: "Programs that wait to be admitted as clients, oldest first",
    roles: OPERATOR,
    reply: z.object({ pending: z.array(pairingSchema) }),
  }),
  decide: route({
    method: "POST",
    path: "/v1/pairings/:id/decide",
    summary: "Admit or refuse a program; the first answer wins, and later ones are 404",
    roles: OPERATOR,
    params: z.object({ id: lookupSchema }),
    body: z.strictObject({ approved: z.boolean() }),
    reply: z.object({
      decided: z.literal(true),
      approved: z.boolean(),
      client: z.object({ id: z.string(), name: z.string() }).optional(),
    }),
  }),
};
