// The look-alike check needs every contact at each first payment to an address, so a node keeps a checked copy.
import type { Reader, RowKey } from "@clavion/store";
import type { Address } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { readBook } from "./book.js";

/** Replaced at each change, so that a read which began before one leaves nothing behind. */
const copies = new WeakMap<RowKey, { addresses?: readonly Address[] }>();

export function forgetContacts(rowKey: RowKey): void {
  copies.delete(rowKey);
}

/** With the vault unsealed. Throws `IntegrityError` if they must be read, and were tampered with. */
export async function contactAddresses(reader: Reader, rowKey: RowKey): Promise<readonly Address[]> {
  const copy = copies.get(rowKey) ?? {};
  copies.set(rowKey, copy);
  if (copy.addresses) return copy.addresses;
  const isChecked = rowKey.available();
  const addresses = (await readBook(reader, rowKey)).contacts.map(({ address }) => address);
  if (isChecked) copy.addresses = addresses;
  return addresses;
}

/** Keeps this node's copy up with the changes made on any node. Returns a function that stops it. */
export function followContacts({
  background,
  events,
  store,
  vault,
}: Needs<"background" | "events" | "store" | "vault">): () => void {
  return events.on((notice) => {
    if (notice && !(notice.event.type === "changed" && notice.event.topic === "contacts")) return;
    forgetContacts(vault.rowKey);
    background.run("reading the contacts", () => contactAddresses(store, vault.rowKey));
  });
}
