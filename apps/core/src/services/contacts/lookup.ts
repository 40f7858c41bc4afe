import { ClavionError, inertText, isContactName } from "@clavion/types/internal";
import type { Needs } from "../daemon.js";
import { type Contact, inspectBook, readBook } from "./book.js";

function keyOf(name: string): string {
  return name.trim().normalize("NFC").toLowerCase();
}

export function hasName({ name }: Contact, wanted: string): boolean {
  return keyOf(name) === keyOf(wanted);
}

/** As `addressOn` takes it, so that a contact for one chain is refused on another. */
function recipientOf({ address, chainId }: Contact): string {
  return chainId === undefined ? address : `eip155:${chainId}:${address}`;
}

/** It suggests no other name: a client may use one that it was told, and is not shown the rest. */
function noSuchContact(name: string): ClavionError {
  return new ClavionError(
    "bad_request",
    `"${inertText(name.trim(), 40)}" is neither an address nor a contact. Give the whole 0x address, or have an operator add the contact with \`clavion contact add NAME ADDRESS\`.`,
  );
}

/** The address of each name that is a contact's. */
export async function findContacts(
  { store, vault }: Needs<"store" | "vault">,
  names: readonly string[],
): Promise<Map<string, string>> {
  if (!vault.rowKey.available()) {
    throw new ClavionError(
      "signing_failed",
      "The vault is sealed, so no contact can be looked up and nothing signed. An operator opens it with `clavion unseal`.",
    );
  }
  const { contacts } = await readBook(store, vault.rowKey);
  const byKey = new Map(contacts.map((contact) => [keyOf(contact.name), recipientOf(contact)]));
  const found = new Map<string, string>();
  for (const name of names) {
    const recipient = byKey.get(keyOf(name));
    if (recipient) found.set(name, recipient);
  }
  return found;
}

/** Each contact's name as its address. Any other text stays as it is, and costs no query. */
export async function resolveContacts(daemon: Needs<"store" | "vault">, parties: readonly string[]): Promise<string[]> {
  if (!parties.some(isContactName)) return [...parties];
  const found = await findContacts(daemon, parties.filter(isContactName));
  return parties.map((party) => {
    const recipient = isContactName(party) ? found.get(party) : party;
    if (recipient === undefined) throw noSuchContact(party);
    return recipient;
  });
}

/**
 * All that each name may have stood for when an order was first tried; empty if `findContacts` gives just that now. Good
 * only for finding that order, never for a new one.
 */
export async function possibleMeanings(
  { store, vault }: Needs<"store" | "vault">,
  names: readonly string[],
): Promise<Map<string, string[]>> {
  const { contacts, former, damaged } = await inspectBook(store, vault.rowKey);
  const keys = new Set(names.map(keyOf));
  const isNamed = (contact: Contact): boolean => keys.has(keyOf(contact.name));
  const resolves = vault.rowKey.available() && damaged.length === 0;
  if (resolves && !former.some(isNamed)) return new Map();
  const named = [...former, ...contacts].filter(isNamed);
  const meaningsOf = (name: string): string[] => [...new Set(named.filter((it) => hasName(it, name)).map(recipientOf))];
  return new Map(names.map((name) => [name, meaningsOf(name)]));
}
