// The signatures of permits and sign-ins, kept so that a retry gets the same one and is not charged again.
import type { Vault } from "@clavion/signer";
import { IntegrityError, type Migration, type Reader, type Tx, tables } from "@clavion/store";
import type { Hex } from "@clavion/types/internal";
import { sql } from "kysely";

interface MessageTables {
  signed_messages: {
    ref: string;
    client_id: string;
    signed_at: number;
    /** Encrypted for this `ref`, since whoever has a sign-in's signature can use it. */
    signature: string;
  };
}

export const migrations: Migration[] = [
  {
    name: "core/005-signed-messages",
    async up({ db: { schema } }) {
      await schema
        .createTable("signed_messages")
        .addColumn("ref", "text", (column) => column.primaryKey())
        .addColumn("client_id", "text", (column) => column.notNull())
        .addColumn("signed_at", "bigint", (column) => column.notNull())
        .addColumn("signature", "text", (column) => column.notNull())
        .execute();
      await schema
        .createIndex("signed_messages_client")
        .on("signed_messages")
        .columns(["client_id", "signed_at"])
        .execute();
    },
  },
];

export async function addSignature(
  tx: Tx,
  vault: Vault,
  { ref, clientId, signature, now }: { ref: string; clientId: string; signature: Hex; now: number },
): Promise<void> {
  const wrapped = vault.wrapSecret(`message/${ref}`, Buffer.from(signature.slice(2), "hex"));
  await tables<MessageTables>(tx)
    .insertInto("signed_messages")
    .values({ ref, client_id: clientId, signed_at: Math.floor(now), signature: wrapped })
    .execute();
}

export async function getSignature(reader: Reader, vault: Vault, ref: string): Promise<Hex> {
  const row = await tables<MessageTables>(reader)
    .selectFrom("signed_messages")
    .select("signature")
    .where("ref", "=", ref)
    .executeTakeFirst();
  if (!row) throw new IntegrityError("signed_messages", ref);
  return `0x${Buffer.from(vault.unwrapSecret(`message/${ref}`, row.signature)).toString("hex")}`;
}

export async function countSigned(reader: Reader, clientId: string, since: number): Promise<number> {
  const row = await tables<MessageTables>(reader)
    .selectFrom("signed_messages")
    .select(sql<number>`count(*)`.as("count"))
    .where("client_id", "=", clientId)
    .where("signed_at", ">", Math.floor(since))
    .executeTakeFirst();
  return Number(row?.count ?? 0);
}
