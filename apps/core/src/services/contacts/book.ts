// Each contact's row has a tag, and so has the roll that lists them: a row that was removed can't be put back from a copy.
import { IntegrityError, type Migration, type Reader, type RowKey, type Tx, tables } from "@clavion/store";
import { type Address, inertText } from "@clavion/types/internal";

export interface Contact {
  readonly id: string;
  readonly name: string;
  readonly address: Address;
  readonly chainId?: number | undefined;
  readonly addedAt: number;
}

export interface Book {
  readonly revision: number;
  readonly contacts: readonly Contact[];
  /** The last to be removed, by which a retry still finds the order that it made under their names. */
  readonly former: readonly Contact[];
  /** What fails its check, in words. While the vault is sealed nothing can be checked. */
  readonly damaged: readonly string[];
}

interface ContactRow {
  id: string;
  name: string;
  address: string;
  chain_id: number | null;
  added_at: number;
  tag: string;
}

interface Tables {
  contacts: ContactRow;
  contact_roll: { id: number; roll: string; tag: string };
}

interface Roll {
  readonly revision: number;
  readonly entries: readonly Pick<Contact, "id" | "name">[];
  readonly former: readonly Contact[];
}

/** Held while the book is changed. It is what keeps names apart. */
export const CONTACTS_LOCK = "contacts";
const MAX_FORMER = 100;
const NO_ROLL: Roll = { revision: 0, entries: [], former: [] };

export const migrations: Migration[] = [
  {
    name: "core/001-contacts",
    async up({ db }) {
      await db.schema
        .createTable("contacts")
        .addColumn("id", "text", (column) => column.primaryKey().notNull())
        .addColumn("name", "text", (column) => column.notNull())
        .addColumn("address", "text", (column) => column.notNull())
        .addColumn("chain_id", "bigint")
        .addColumn("added_at", "bigint", (column) => column.notNull())
        .addColumn("tag", "text", (column) => column.notNull())
        .execute();
      await db.schema
        .createTable("contact_roll")
        .addColumn("id", "integer", (column) => column.primaryKey().notNull())
        .addColumn("roll", "text", (column) => column.notNull())
        .addColumn("tag", "text", (column) => column.notNull())
        .execute();
    },
  },
];

/** A node that has seen one revision knows an older roll for a copy, though its tag is genuine. */
const latestRevision = new WeakMap<RowKey, number>();

function noteRevision(rowKey: RowKey, revision: number): void {
  latestRevision.set(rowKey, Math.max(revision, latestRevision.get(rowKey) ?? 0));
}

function fieldsOf(row: Omit<ContactRow, "tag">): (string | number | null)[] {
  return [row.id, row.name, row.address, row.chain_id, row.added_at];
}

function toContact({ id, name, address, chain_id, added_at }: ContactRow): Contact {
  return { id, name, address: address as Address, chainId: chain_id ?? undefined, addedAt: added_at };
}

function isGenuine(rowKey: RowKey, table: string, fields: (string | number | null)[], tag: string): boolean {
  return !rowKey.available() || rowKey.verify(table, fields, tag);
}

async function readRoll(reader: Reader, rowKey: RowKey): Promise<Roll | undefined> {
  const seen = latestRevision.get(rowKey) ?? 0;
  const row = await tables<Tables>(reader)
    .selectFrom("contact_roll")
    .selectAll()
    .where("id", "=", 1)
    .executeTakeFirst();
  if (row && !isGenuine(rowKey, "contact_roll", [row.roll], row.tag)) return undefined;
  // A transaction may see what is then not committed.
  const isCertain = rowKey.available() && !("lock" in reader);
  let roll: Roll;
  try {
    roll = row ? JSON.parse(row.roll) : NO_ROLL;
  } catch {
    return undefined;
  }
  if (roll.revision < seen) return undefined;
  if (isCertain) noteRevision(rowKey, roll.revision);
  return roll;
}

function checkRows(rowKey: RowKey, roll: Roll, rows: readonly ContactRow[]): Book {
  const unmet = new Map(roll.entries.map(({ id, name }) => [id, name]));
  const contacts: Contact[] = [];
  const damaged: string[] = [];
  for (const row of rows) {
    const name = unmet.get(row.id);
    unmet.delete(row.id);
    if (name === undefined) damaged.push(`"${inertText(String(row.name), 40)}" was put there outside Clavion`);
    else if (isGenuine(rowKey, "contacts", fieldsOf(row), row.tag)) contacts.push(toContact(row));
    else damaged.push(`"${name}" was changed outside Clavion`);
  }
  for (const name of unmet.values()) damaged.push(`"${name}" was deleted outside Clavion`);
  return { revision: roll.revision, contacts, former: roll.former, damaged };
}

/** It reports damage, and leaves the damaged out. A change that commits between its two queries is no damage. */
export async function inspectBook(reader: Reader, rowKey: RowKey): Promise<Book> {
  let roll = await readRoll(reader, rowKey);
  while (roll) {
    const book = checkRows(rowKey, roll, await tables<Tables>(reader).selectFrom("contacts").selectAll().execute());
    if (book.damaged.length === 0) return book;
    roll = await readRoll(reader, rowKey);
    if (roll?.revision === book.revision) return book;
  }
  const damaged = ["The list of contacts was changed outside Clavion, so none of them can be trusted"];
  return { revision: latestRevision.get(rowKey) ?? 0, contacts: [], former: [], damaged };
}

/** Throws `IntegrityError` if any of it was tampered with. */
export async function readBook(reader: Reader, rowKey: RowKey): Promise<Book> {
  const book = await inspectBook(reader, rowKey);
  const [damage] = book.damaged;
  if (damage === undefined) return book;
  const error = new IntegrityError("contacts", damage);
  error.message =
    "The contacts were changed outside Clavion, so the call is refused. An operator sees how with `clavion contact list`, and mends it with `clavion contact repair`.";
  throw error;
}

/** Under `CONTACTS_LOCK`: makes `contacts` the whole of a book that was read under it. */
export async function saveBook(
  tx: Tx,
  rowKey: RowKey,
  before: Book,
  { contacts, now }: { contacts: readonly Contact[]; now: number },
): Promise<void> {
  const db = tables<Tables>(tx);
  const kept = before.contacts.filter((contact) => contacts.includes(contact)).map(({ id }) => id);
  const leaving = db.deleteFrom("contacts");
  await (kept.length > 0 ? leaving.where("id", "not in", kept) : leaving).execute();
  for (const { id, name, address, chainId, addedAt } of contacts.filter(({ id }) => !kept.includes(id))) {
    const row = { id, name, address, chain_id: chainId ?? null, added_at: addedAt };
    await db
      .insertInto("contacts")
      .values({ ...row, tag: rowKey.tag("contacts", fieldsOf(row)) })
      .execute();
  }

  // By the clock, so that a roll which takes the place of a lost one is still newer than any that a node has seen.
  const revision = Math.max(before.revision + 1, Math.floor(now));
  const removed = before.contacts.filter((contact) => !contacts.includes(contact));
  const roll = JSON.stringify({
    revision,
    entries: contacts.map(({ id, name }) => ({ id, name })),
    former: [...before.former, ...removed].slice(-MAX_FORMER),
  } satisfies Roll);
  const row = { id: 1, roll, tag: rowKey.tag("contact_roll", [roll]) };
  await db
    .insertInto("contact_roll")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
  tx.afterCommit(() => noteRevision(rowKey, revision));
}
