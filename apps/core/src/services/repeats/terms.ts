import { kindOf, outlayOf } from "@clavion/preflight";
import { canonicalHash, type Intent } from "@clavion/types/internal";

// These hashes are stored. A change to how one is made needs a migration.

/** The same for every way of writing one payment. */
export function fingerprintOf({ chain, wallet, action }: Intent): string {
  return canonicalHash(["order", chain.chainId, wallet.address, action.type, ...kindOf(action).terms(action)]);
}

/** The nonce, gas and fees are left out, since a library works them out anew for each try. */
export function callKeyOf(intent: Intent): string {
  return canonicalHash(["call", fingerprintOf(intent)]);
}

/** Names the allowance that an intent sets or draws on. */
export function allowanceKeyOf({ chain, wallet, action }: Intent): string | undefined {
  const { asset, spender, isMessage } = outlayOf(action);
  // Whoever holds a permit chooses when it takes effect, so it has no place in the order of the wallet's transactions.
  if (isMessage) return undefined;
  return spender && canonicalHash(["allowance", chain.chainId, wallet.address, asset, spender]);
}

/** An intent id that is a function of the key: a UUID of version 8, which RFC 9562 leaves to applications. */
export function intentIdOf(idempotencyKey: string): string {
  return canonicalHash(["order", idempotencyKey]).replace(/^0x(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-8$3-8$4-$5");
}
