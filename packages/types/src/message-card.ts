// What every card says of a signed message.
import * as z from "zod";
import { MAX_UINT256 } from "./amount.js";
import { inertText } from "./text.js";

export const messageSummarySchema = z
  .object({
    standard: z.enum(["eip2612", "permit2", "eip3009", "eip4361"]),
    validUntil: z.number().optional().describe("When the signature can no longer be used. A sign-in may name no end"),
    allowanceUntil: z.number().optional().describe("Of Permit2: when the allowance ends; 0 is with its first block"),
    domain: z.string().optional().describe("Of a sign-in. It is signed, and is no proof of which site is asking"),
    uri: z.string().optional(),
    statement: z.string().optional().describe("The site's or the agent's words, unverified"),
    nonce: z.string().optional().describe("Of a sign-in. Some sites put a session's key in it"),
    requestId: z.string().optional(),
    resources: z.array(z.string()).optional(),
  })
  .describe("Of a permit, an EIP-3009 payment or a sign-in: a signature that is handed to the client");
export type MessageSummary = z.output<typeof messageSummarySchema>;

type Row = readonly [name: string, text: string];

export interface MessageRows {
  /** In Clavion's words. */
  readonly facts: Row[];
  /** Signed as they stand, in the words of whoever wrote them. */
  readonly quoted: Row[];
}

const STANDARDS: Readonly<Record<MessageSummary["standard"], string>> = {
  eip2612: "An EIP-2612 permit, under the token's own domain",
  permit2: "A Permit2 allowance, under Permit2's own domain",
  eip3009: "An EIP-3009 payment, under the token's own domain",
  eip4361: "Sign-In with Ethereum, which moves no funds itself",
};

const NO_PROOF = "Nothing shows that this site is the one asking. Whoever gets the signature can sign in there.";

function utcMinute(at: number): string {
  return `${new Date(at).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

function allowanceEnd({ allowanceUntil }: MessageSummary): string {
  if (allowanceUntil === undefined) return "Never, until it is used up or revoked";
  return allowanceUntil === 0 ? "With the block that sets it" : utcMinute(allowanceUntil);
}

export function messageRows(message: MessageSummary): MessageRows {
  const { standard, validUntil, domain, uri, statement, nonce, requestId, resources = [] } = message;
  const life = validUntil === undefined ? "It names no end" : `Usable until ${utcMinute(validUntil)}`;
  const facts: Row[] = [["Message", STANDARDS[standard]]];
  if (standard === "eip2612" || standard === "permit2") facts.push(["Allowance ends", allowanceEnd(message)]);
  if (domain !== undefined) facts.push(["Who asks", NO_PROOF]);
  facts.push(["Signature", `${life}. A freeze can't recall it.`]);

  const quoted: Row[] = [];
  if (uri !== undefined) quoted.push(["URI", inertText(uri)]);
  if (statement !== undefined) quoted.push(["Statement", inertText(statement)]);
  if (nonce !== undefined) quoted.push(["Nonce", inertText(nonce)]);
  if (requestId) quoted.push(["Request ID", inertText(requestId)]);
  for (const [index, resource] of resources.entries()) quoted.push([`Resource ${index + 1}`, inertText(resource)]);
  return { facts, quoted };
}

/** A permit can't be tried before it is signed, and a sign-in does nothing on the chain. */
export function wasSimulated({ message }: { readonly message?: MessageSummary | undefined }): boolean {
  return message === undefined || message.standard === "eip3009";
}

/** Permit2 keeps an allowance in 160 bits, and takes the largest for no limit. */
export function meansUnlimited(allowance: bigint): boolean {
  return allowance === MAX_UINT256 || allowance === 2n ** 160n - 1n;
}
