import * as z from "zod";
import type { Address, Hex } from "./address.js";

export const purchaseProtocolSchema = z.enum(["x402-v1", "x402-v2", "mpp"]);

/** One way to pay that a seller's 402 reply names. All of it is the seller's claim, passed on by the agent. */
export interface Offer {
  readonly protocol: z.output<typeof purchaseProtocolSchema>;
  readonly chainId: number;
  readonly asset: Address;
  readonly payTo: Address;
  /** Base units, above 0. */
  readonly amount: string;
  /** The token's EIP-712 name and version, where the offer gives them. */
  readonly domain?: { readonly name: string; readonly version: string } | undefined;
  /** For how long the seller wants the authorization to be valid. */
  readonly validitySeconds?: number | undefined;
  /** When the offer itself lapses, in Unix seconds. */
  readonly expiresAt?: number | undefined;
  /** Where the protocol fixes the authorization's nonce. */
  readonly nonce?: Hex | undefined;
  readonly description?: string | undefined;
  /** JSON: what the payment's header must repeat of the reply. */
  readonly echo: string;
}

/** An EIP-3009 `TransferWithAuthorization`. Amounts and times are decimal strings, as the protocols write them. */
export interface Authorization {
  readonly from: Address;
  readonly to: Address;
  readonly value: string;
  readonly validAfter: string;
  readonly validBefore: string;
  readonly nonce: Hex;
  /** It is a `ReceiveWithAuthorization`, which has the same fields. */
  readonly toReceive?: boolean | undefined;
}

/** A token's EIP-712 domain. */
export interface TokenDomain {
  readonly name: string;
  readonly version: string;
  readonly chainId: number;
  readonly verifyingContract: Address;
}

/** An authorization as far as it is known before it is signed. */
export interface AuthorizationTerms {
  readonly token: Address;
  readonly to: Address;
  readonly value: string;
  /** From the moment of signing. */
  readonly validitySeconds: number;
  /** Unix seconds, where it must end by a fixed time too. */
  readonly notAfter: number | undefined;
  /** Where it is not the daemon's to pick. */
  readonly nonce: Hex | undefined;
  readonly claimedDomain: Offer["domain"];
  /** Where a program wrote the authorization: these are signed as they stand. */
  readonly written?: Pick<Authorization, "validAfter" | "validBefore" | "toReceive">;
}

/** The action that takes an offer. Only `POST /v1/x402` makes one. */
export interface Purchase {
  readonly type: "x402";
  /** Empty where the buyer's library doesn't say. */
  readonly url: string;
  readonly offer: Offer;
}

export const purchaseSummarySchema = z
  .object({
    protocol: purchaseProtocolSchema,
    url: z.string().optional().describe("The agent's claim, unverified"),
    description: z.string().optional().describe("The seller's or the agent's words, unverified"),
    validitySeconds: z.int().describe("For how long the signature can be used, from when it is made"),
  })
  .describe("Of an x402 purchase. Its amount, token and payee are the summary's own, and are what is signed");

/** What every card says of a purchase's signature. */
export function signatureLifeText(validitySeconds: number): string {
  const [minutes, seconds] = [Math.floor(validitySeconds / 60), validitySeconds % 60];
  const life = [minutes > 0 && `${minutes} min`, seconds > 0 && `${seconds} s`].filter(Boolean).join(" ");
  return `Usable for up to ${life} once signed. A freeze can't recall it.`;
}
