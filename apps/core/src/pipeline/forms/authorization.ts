// An authorization is handed to the caller, takes none of the wallet's nonces, and costs the wallet no fee.
import { randomBytes } from "node:crypto";
import { type AuthorizationAssessment, termsToAuthorize, untimely } from "@clavion/preflight";
import type { Reader, Tx } from "@clavion/store";
import type { Authorization, Hex } from "@clavion/types/internal";
import { addAuthorization, countUnused, isNonceSigned } from "../../services/authorizations/rows.js";
import type { Needs } from "../../services/daemon.js";
import type { IntentRecord } from "../../services/intents/record.js";
import type { Case, Signature } from "./form.js";

/** With less than this to go, it would lapse on its way to the chain. */
const LAST_SECONDS = 10;
/** An unused authorization costs its client nothing, so no budget bounds the disk and the calls that it takes. */
const MAX_UNUSED_PER_DAY = 1000;
const DAY_MS = 24 * 3_600_000;

/** In whole seconds, so that purchases which are decided together ask the same. */
export function unusedSince(now: number): number {
  return Math.floor((now - DAY_MS) / 1000) * 1000;
}

export async function whyNotAuthorized(
  reader: Reader,
  { client, intent, now }: Case<AuthorizationAssessment>,
): Promise<string | undefined> {
  const { token, nonce, notAfter, written } = termsToAuthorize(intent);
  const wrongTime = intent.action.type === "eip3009" ? untimely(intent.action, now) : undefined;
  if (wrongTime) return wrongTime;
  if (!written && notAfter !== undefined && notAfter < now / 1000 + LAST_SECONDS) {
    return "The seller's offer has lapsed. Ask the seller for a new one.";
  }
  // Only one of two authorizations with the same nonce can be used, and the chain would not say which.
  const purse = { chainId: intent.chain.chainId, wallet: intent.wallet.address, token };
  if (nonce && (await isNonceSigned(reader, purse, nonce))) {
    if (written) return "Another authorization with this nonce has already been signed. Give this one a new nonce.";
    return "This offer has already been signed for. Repeat that call with its idempotency key, or ask the seller for a new offer.";
  }
  if ((await countUnused(reader, client.id, unusedSince(now))) >= MAX_UNUSED_PER_DAY) {
    return `No seller has collected ${MAX_UNUSED_PER_DAY} of this client's purchases of the last 24 hours, which is the limit. Try again once some are collected, or are a day old.`;
  }
  return undefined;
}

/** The expiry and the nonce are picked here, after any approval, unless a program wrote them. */
export async function signAuthorization(
  { vault, chains }: Needs<"chains" | "vault">,
  tx: Tx,
  { ref, client, intent, assessment, now }: IntentRecord & Case<AuthorizationAssessment>,
): Promise<Signature> {
  const { domain, block } = assessment;
  if (!domain) throw new TypeError("An authorization without a checked domain is never signed");
  const { chainId } = intent.chain;
  const wallet = intent.wallet.address;
  const terms = termsToAuthorize(intent);
  const latest = Math.min(Math.floor(now / 1000) + terms.validitySeconds, terms.notAfter ?? Infinity);
  const validBefore = terms.written ? Number(terms.written.validBefore) : latest;
  const nonce: Hex = terms.nonce ?? `0x${randomBytes(32).toString("hex")}`;
  const authorization: Authorization = {
    from: wallet,
    to: terms.to,
    value: terms.value,
    validAfter: "0",
    validBefore: String(validBefore),
    nonce,
    ...terms.written,
  };
  const row = addAuthorization(tx, vault.rowKey, {
    ref,
    client_id: client.id,
    chain_id: chainId,
    wallet,
    token: terms.token,
    nonce,
    payee: terms.to,
    amount: terms.value,
    valid_before: validBefore,
    // A reorg may put it in a block that stands in for one of the latest.
    from_block: Math.max(block - chains.get(chainId).confirmations + 1, 0),
    signature: await vault.signAuthorization(tx, domain, authorization),
    signed_at: Math.floor(now),
  });
  return { change: { validUntil: validBefore * 1000 }, facts: { domain, authorization }, authorization: row };
}
