import { ClavionError, type Permit } from "@clavion/types/internal";
import { PERMIT2 } from "../known-contracts.js";
import { approve } from "./approve.js";
import type { MessageKind } from "./kind.js";
import { erc20Asset } from "./shared.js";

/** An allowance that is set by a signature, which the spender takes to the chain. */
export const permit: MessageKind<Permit> = {
  signs: "message",
  outlay: ({ token, spender, amount }) => ({
    kind: "permit",
    asset: token,
    amount: BigInt(amount),
    counterparty: spender,
    spender,
    setsAllowance: true,
    isAuthorization: true,
    isMessage: true,
  }),
  terms(action) {
    const { standard, token, spender, amount, nonce, deadline } = action;
    const expiration = action.standard === "permit2" ? String(action.expiration) : "";
    return [standard, token, spender, amount, nonce, String(deadline), expiration];
  },
  sentence({ standard, token, spender, amount }, words) {
    const allowance = approve.sentence({ type: "approve", asset: erc20Asset(token), spender, amount }, words);
    return `${allowance}, by a signed permit${standard === "permit2" ? " in Permit2" : ""}`;
  },
  assertSupported({ standard, domain: { verifyingContract } }) {
    if (standard !== "permit2" || verifyingContract === PERMIT2) return;
    const message = `A PermitSingle is signed only for Permit2, at ${PERMIT2}, and not for ${verifyingContract}.`;
    throw new ClavionError("bad_request", message);
  },

  message: (action) => ({
    standard: action.standard,
    validUntil: action.deadline * 1000,
    allowanceUntil: action.standard === "permit2" ? action.expiration * 1000 : undefined,
  }),
};
