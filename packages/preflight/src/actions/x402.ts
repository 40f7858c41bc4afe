import { type AuthorizationTerms, inertText, type Purchase } from "@clavion/types/internal";
import { PAYMENT_SIGNATURE } from "../messages/times.js";
import { paymentHeaders } from "../offers/payment.js";
import type { AuthorizationKind } from "./kind.js";

/** A facilitator refuses one that may lapse before it is mined. */
const MIN_VALIDITY_SECONDS = 30;
const DEFAULT_VALIDITY_SECONDS = 300;

function authorizes({ offer }: Purchase): AuthorizationTerms {
  const asked = offer.validitySeconds ?? DEFAULT_VALIDITY_SECONDS;
  return {
    token: offer.asset,
    to: offer.payTo,
    value: offer.amount,
    validitySeconds: Math.min(Math.max(asked, MIN_VALIDITY_SECONDS), PAYMENT_SIGNATURE.seconds),
    notAfter: offer.expiresAt,
    nonce: offer.nonce,
    claimedDomain: offer.domain,
  };
}

/** A purchase behind HTTP status 402: an EIP-3009 authorization, which the seller takes to the chain. */
export const x402: AuthorizationKind<Purchase> = {
  signs: "authorization",
  outlay: ({ offer }) => ({
    kind: "x402",
    asset: offer.asset,
    amount: BigInt(offer.amount),
    counterparty: offer.payTo,
    recipient: offer.payTo,
    isAuthorization: true,
  }),
  terms: ({ url, offer }) => [url, offer.asset, offer.payTo, offer.amount],
  sentence: ({ offer }, words) =>
    `Pay ${words.amount(BigInt(offer.amount), offer.asset)} to ${offer.payTo} for an API call`,

  authorizes,
  card: (action) => ({
    protocol: action.offer.protocol,
    url: inertText(action.url, 500) || undefined,
    description: inertText(action.offer.description ?? "", 300) || undefined,
    validitySeconds: authorizes(action).validitySeconds,
  }),
  headers: ({ offer }, authorization, signature) => paymentHeaders(offer, authorization, signature),
};
