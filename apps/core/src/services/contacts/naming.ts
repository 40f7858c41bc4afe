// Names are added when a card is shown and never stored with it: they depend on who looks, and bind nothing.
import { knownContractName } from "@clavion/preflight";
import {
  ADDRESS_IN_TEXT,
  type Address,
  type AddressName,
  type Role,
  type Summary,
  toAddress,
} from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { inspectBook } from "./book.js";

export type Namer = (chainId: number, address: Address) => AddressName | undefined;

/** A client is told no contact's name, and only an operator which wallets are in the vault. */
export async function namerFor({ store, vault }: Needs<"store" | "vault">, viewer: Role): Promise<Namer> {
  // Sealed, no row can be told from a forged one.
  const isChecked = vault.rowKey.available();
  const contacts = isChecked && viewer !== "client" ? (await inspectBook(store, vault.rowKey)).contacts : [];
  // A damaged wallet must not hide the cards of the others.
  const wallets = isChecked && viewer === "operator" ? await vault.listWallets(store).catch(() => []) : [];
  return (chainId, address) => {
    const contract = knownContractName(chainId, address);
    if (contract) return { address, kind: "contract", name: contract };
    const wallet = wallets.find((each) => each.address === address);
    if (wallet) return { address, kind: "wallet", name: wallet.label ?? "" };
    const contact = contacts.find((each) => each.address === address && (each.chainId ?? chainId) === chainId);
    return contact && { address, kind: "contact", name: contact.name };
  };
}

/** With a name for each known address in any of its fields, but for the paying wallet and an agent's own words. */
export function named(summary: Summary, nameOf: Namer): Summary {
  const { note: _unverified, purchase: _sellers, ...checked } = summary;
  const addresses = new Set(JSON.stringify(checked).match(ADDRESS_IN_TEXT)?.map(toAddress));
  addresses.delete(summary.wallet.address);
  return { ...summary, names: [...addresses].flatMap((address) => nameOf(summary.chainId, address) ?? []) };
}
