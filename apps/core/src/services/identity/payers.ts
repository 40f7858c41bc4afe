import { canUseWallet, findActivePrincipal } from "@clavion/registry";
import type { Reader, RowKey } from "@clavion/store";
import type { Principal, WalletId } from "@clavion/types/internal";

/** A client may pay from the wallets that are shared with it, and an operator from any. The stored role decides. */
export async function mayPayFrom(
  reader: Reader,
  rowKey: RowKey,
  payer: Principal,
  walletId: WalletId,
): Promise<boolean> {
  if (payer.role !== "operator") return canUseWallet(reader, rowKey, payer.id, walletId);
  const stored = await findActivePrincipal(reader, rowKey, payer.id);
  return stored?.id === payer.id && stored.role === "operator";
}
