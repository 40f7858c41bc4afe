import type { SignedPayment } from "@clavion/types/internal";
import { PAYMENT_SIGNATURE } from "../messages/times.js";
import type { AuthorizationKind } from "./kind.js";

/** A payment by an authorization that a program wrote. It is charged and followed as a purchase is. */
export const eip3009: AuthorizationKind<SignedPayment> = {
  signs: "authorization",
  outlay: ({ domain, to, value }) => ({
    kind: "eip3009",
    asset: domain.verifyingContract,
    amount: BigInt(value),
    counterparty: to,
    recipient: to,
    isAuthorization: true,
    isMessage: true,
  }),
  terms: ({ domain, to, value, nonce, validAfter, validBefore, toReceive }) =>
    [domain.verifyingContract, to, value, nonce, validAfter, validBefore, toReceive].map(String),
  sentence: ({ domain, to, value }, words) =>
    `Pay ${words.amount(BigInt(value), domain.verifyingContract)} to ${to}, by a signed authorization`,

  authorizes: ({ domain, to, value, nonce, validAfter, validBefore, toReceive }) => ({
    token: domain.verifyingContract,
    to,
    value,
    validitySeconds: PAYMENT_SIGNATURE.seconds,
    notAfter: validBefore,
    nonce,
    claimedDomain: { name: domain.name, version: domain.version },
    written: { validAfter: String(validAfter), validBefore: String(validBefore), toReceive },
  }),
  message: ({ validBefore }) => ({ standard: "eip3009", validUntil: validBefore * 1000 }),
};
