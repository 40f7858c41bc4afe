import * as z from "zod";

type Id<Kind extends string> = string & { readonly __brand: Kind };

/** A client, an approver or an operator. */
export type PrincipalId = Id<"PrincipalId">;
export type WalletId = Id<"WalletId">;
export type GrantId = Id<"GrantId">;
export type RequestId = Id<"RequestId">;
/** The daemon's own key for a stored intent. The agent's `intent.id` is unique only within one client. */
export type IntentRef = Id<"IntentRef">;

export const uuidSchema = z.string().regex(/^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/, "must be a UUID");

export function newId<T extends Id<string>>(): T {
  return crypto.randomUUID() as T;
}

/** A name or label that is stored and looked up: printable, and bounded. */
export const lookupSchema = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\p{Cc}\p{Cs}]*$/u, "must not hold control characters");

export const ROLES = ["client", "approver", "operator"] as const;
export type Role = (typeof ROLES)[number];

/** Who is calling, once authenticated. */
export interface Principal {
  readonly id: PrincipalId;
  readonly role: Role;
  readonly name: string;
}

/** Milliseconds since the epoch. */
export type Clock = () => number;
