import { type SignIn, signInText } from "@clavion/types/internal";
import type { MessageKind } from "./kind.js";

/** Sign-In with Ethereum. It moves nothing, and only a grant that names its domain covers it. */
export const signIn: MessageKind<SignIn> = {
  signs: "message",
  outlay: ({ address, domain }) => ({
    kind: "sign_in",
    asset: "ETH",
    amount: 0n,
    counterparty: address,
    isAuthorization: true,
    isMessage: true,
    signsInTo: domain.toLowerCase(),
  }),
  terms: (action) => [signInText(action)],
  sentence: ({ domain }) => `Sign in to ${domain.toLowerCase()}`,

  message: ({ domain, uri, statement, nonce, requestId, resources, expirationTime }) => ({
    standard: "eip4361",
    validUntil: expirationTime === undefined ? undefined : Date.parse(expirationTime),
    domain: domain.toLowerCase(),
    uri,
    statement,
    nonce,
    requestId,
    resources,
  }),
};
