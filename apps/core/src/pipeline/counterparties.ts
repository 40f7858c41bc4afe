import { lookAlikeKey } from "@clavion/preflight";
import { type Read, type Reader, type Tx, table } from "@clavion/store";
import type { Address, WalletId } from "@clavion/types/internal";
import type { IntentTables } from "../services/intents/tables.js";

const counterparties = table<IntentTables["counterparties"]>("counterparties", { ignoresDuplicates: true });
const byKey = counterparties.by("wallet_id", "look_alike_key");

/** What `counterpartiesLike` reads. */
export function counterpartiesRead(walletId: WalletId, address: Address): Read {
  return byKey.of({ wallet_id: walletId, look_alike_key: lookAlikeKey(address) });
}

/** The wallet's earlier counterparties that could be mistaken for `address`, and `address` itself if it is one. */
export async function counterpartiesLike(reader: Reader, walletId: WalletId, address: Address): Promise<Address[]> {
  const rows = await byKey(reader, { wallet_id: walletId, look_alike_key: lookAlikeKey(address) });
  return rows.map((row) => row.address as Address);
}

export function rememberCounterparty(tx: Tx, walletId: WalletId, address: Address): void {
  counterparties.insert(tx, { wallet_id: walletId, look_alike_key: lookAlikeKey(address), address });
}
