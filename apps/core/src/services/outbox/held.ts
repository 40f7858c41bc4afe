import { type Entry, unminedEntries } from "@clavion/chain";
import type { Reader } from "@clavion/store";
import type { Intent } from "@clavion/types/internal";

const MAX_LISTED = 1000;

/** What the intent's nonce would wait behind in a freeze, the lowest first. */
export async function heldBefore(reader: Reader, { chain, wallet }: Intent): Promise<Entry[]> {
  const lane = { chainId: chain.chainId, wallet: wallet.address };
  const unmined = await unminedEntries(reader, lane, { unsealed: false, limit: MAX_LISTED });
  return unmined.filter(({ terms }) => !terms.passesFreeze);
}

/** Why a payment that may pass a freeze would still not move. */
export async function whyBehindHeld(reader: Reader, intent: Intent): Promise<string | undefined> {
  if (!intent.byOperator?.whileFrozen) return undefined;
  const [first] = await heldBefore(reader, intent);
  return first && `The wallet's transaction at nonce ${first.nonce} is not mined, and stands before it. Send it again.`;
}
