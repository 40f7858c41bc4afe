import { ClavionError, inertText, isContactName } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { type Contact, inspectBook, readBook } from "./book.js";

export function hasName({ name }: Contact, wanted: string): boolean {
  return name.toLowerCase() === wanted.trim().normalize("NFC").toLowerCase();
}

/** As `addressOn` takes it, so that a contact for one chain is refused on another. */
function recipientOf({ address, chainId }: Contact): string {
  return chainId === undefined ? address : `eip155:${chainId}:${address}`;
}

/** It suggests no other name: a client may use one that it was told, and is not shown the rest. */
export function noSuchContact(name: string): ClavionError {
  return new ClavionError(
    "bad_request",
    `"${inertText(name.trim(), 40)}" is neither an address nor a contact. Give the whole 0x address, or have an operator add the contact with \`clavion contact add NAME ADDRESS\`.`,
  );
}

/** Each contact's name as its address. Any other text stays as it is, and costs no query. */
export async function resolveContacts(
  { store, vault }: Needs<"store" | "vault">,
  parties: readonly string[],
): Promise<string[]> {
  if (!parties.some(isContactName)) return [...parties];
  if (!vault.rowKey.available()) {
    throw new ClavionError(
      "signing_failed",
      "The vault is sealed, so no contact can be looked up and nothing signed. An operator opens it with `clavion unseal`.",
    );
  }
  const { contacts } = await readBook(store, vault.rowKey);
  return parties.map((party) => {
    if (!isContactName(party)) return party;
    const contact = contacts.find((each) => hasName(each, party));
    if (!contact) throw noSuchContact(party);
    return recipientOf(contact);
  });
}

/**
 * What a name may have stood for when an order was first tried, beside what `resolveContacts` gives now. Good only for
 * finding that order, never for a new one.
 */
export async function earlierMeanings({ store, vault }: Needs<"store" | "vault">, name: string): Promise<string[]> {
  const { contacts, former, damaged } = await inspectBook(store, vault.rowKey);
  const resolves = vault.rowKey.available() && damaged.length === 0;
  const candidates = resolves ? former : [...former, ...contacts];
  return [...new Set(candidates.filter((contact) => hasName(contact, name)).map(recipientOf))];
}
