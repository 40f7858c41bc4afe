import { appendAudit } from "@clavion/audit";
import { knownContractName, lookAlikeKey } from "@clavion/preflight";
import type { Wallet } from "@clavion/signer";
import type { Tx } from "@clavion/store";
import {
  type Address,
  addressOn,
  ClavionError,
  chainOfRecipient,
  inertText,
  type Principal,
  type RouteReply,
  ZERO_ADDRESS,
} from "@clavion/types/internal";
import type { ContactView, contactsApi } from "@clavion/types/internal/api/contacts";
import type { Needs } from "../daemon.js";
import { publish } from "../events/publish.js";
import { type Book, CONTACTS_LOCK, type Contact, inspectBook, readBook, saveBook } from "./book.js";
import { hasName } from "./lookup.js";
import { forgetContacts } from "./memory.js";
import { loadNameCheck } from "./name-rules.js";

const MAX_CONTACTS = 1000;

interface Change {
  readonly contacts: readonly Contact[];
  readonly event: string;
  readonly actor: Principal;
  readonly data: object;
}

function viewOf({ name, address, chainId, addedAt }: Contact): ContactView {
  return { name, address, chainId, addedAt };
}

async function record({ clock, vault }: Needs<"clock" | "vault">, tx: Tx, book: Book, change: Change): Promise<void> {
  const { contacts, ...entry } = change;
  await saveBook(tx, vault.rowKey, book, { contacts, now: clock() });
  tx.afterCommit(() => forgetContacts(vault.rowKey));
  await publish(tx, { type: "changed", topic: "contacts" });
  await appendAudit(tx, { chain: "admin", ...entry, at: clock() });
}

/** Why this address must not get a name. */
function faultOf(address: Address, known: { book: Book; wallets: Wallet[]; chainIds: number[] }): string | undefined {
  const { book, wallets, chainIds } = known;
  if (address === ZERO_ADDRESS) return "is the zero address: nobody can get back what is sent there";
  const contract = chainIds.map((chainId) => knownContractName(chainId, address)).find(Boolean);
  if (contract) return `is ${contract}, and cards already call it that`;
  const named = book.contacts.find((contact) => contact.address === address);
  if (named) return `is already the contact "${named.name}". To rename it, remove that first`;
  const resembled = [...book.contacts, ...wallets].find(
    (other) => other.address !== address && lookAlikeKey(other.address) === lookAlikeKey(address),
  );
  if (!resembled) return undefined;
  const whose = "name" in resembled ? `the contact "${resembled.name}"` : "your wallet";
  return `is a look-alike of ${whose}, ${resembled.address}. One of the two may have been planted: check where you copied each from`;
}

export async function listContacts({
  store,
  vault,
}: Needs<"store" | "vault">): Promise<RouteReply<typeof contactsApi.list>> {
  const { contacts, damaged } = await inspectBook(store, vault.rowKey);
  return { contacts: contacts.map(viewOf).sort((a, b) => a.name.localeCompare(b.name, "en")), damaged: [...damaged] };
}

/** Adding the very same contact twice is no error. */
export async function addContact(
  daemon: Needs<"chains" | "clock" | "store" | "vault">,
  actor: Principal,
  written: { name: string; address: string },
): Promise<ContactView> {
  const { chains, clock, store, vault } = daemon;
  const name = written.name.trim().normalize("NFC");
  const chainId = chainOfRecipient(written.address);
  const address = addressOn(chainId ?? 0, written.address, "Address");
  const checkName = await loadNameCheck();
  return store.transaction(async (tx) => {
    await tx.lock(CONTACTS_LOCK);
    const book = await readBook(tx, vault.rowKey);
    const holder = book.contacts.find((contact) => hasName(contact, name));
    if (holder?.name === name && holder.address === address && holder.chainId === chainId) return viewOf(holder);
    if (holder) {
      const message = `There is already a contact "${holder.name}", at ${holder.address}. To change it, remove it first.`;
      throw new ClavionError("conflict", message);
    }
    if (book.contacts.length >= MAX_CONTACTS) {
      throw new ClavionError("conflict", `There are ${MAX_CONTACTS} contacts, which is the limit. Remove one first.`);
    }
    const taken = book.contacts.map((contact) => contact.name);
    checkName(name, taken);
    const chainIds = chainId === undefined ? [...chains.ids] : [chainId];
    const fault = faultOf(address, { book, wallets: await vault.listWallets(tx), chainIds });
    if (fault) throw new ClavionError("bad_request", `${address} ${fault}.`);

    const contact = { id: crypto.randomUUID(), name, address, chainId, addedAt: Math.floor(clock()) };
    const data = { name, address, chainId };
    await record(daemon, tx, book, { contacts: [...book.contacts, contact], event: "contact_added", actor, data });
    return viewOf(contact);
  });
}

export function removeContact(
  daemon: Needs<"clock" | "store" | "vault">,
  actor: Principal,
  name: string,
): Promise<ContactView> {
  return daemon.store.transaction(async (tx) => {
    await tx.lock(CONTACTS_LOCK);
    const book = await readBook(tx, daemon.vault.rowKey);
    const contact = book.contacts.find((each) => hasName(each, name));
    if (!contact) {
      throw new ClavionError("not_found", `No contact is named "${inertText(name, 60)}". See: clavion contact list`);
    }
    const contacts = book.contacts.filter((each) => each !== contact);
    const data = { name: contact.name, address: contact.address, chainId: contact.chainId };
    await record(daemon, tx, book, { contacts, event: "contact_removed", actor, data });
    return viewOf(contact);
  });
}

/** Gives what it dropped, in words. */
export function repairContacts(daemon: Needs<"clock" | "store" | "vault">, actor: Principal): Promise<string[]> {
  return daemon.store.transaction(async (tx) => {
    await tx.lock(CONTACTS_LOCK);
    const book = await inspectBook(tx, daemon.vault.rowKey);
    const dropped = [...book.damaged];
    if (dropped.length === 0) return dropped;
    await record(daemon, tx, book, { contacts: book.contacts, event: "contacts_repaired", actor, data: { dropped } });
    return dropped;
  });
}
