import type { Vault } from "@clavion/signer";
import { IntegrityError, type Migration, type Reader, type Tx, tables } from "@clavion/store";

export interface RpcUrlsRow {
  chain_id: number;
  /** A JSON list, encrypted by the vault. The other columns are authenticated with it. */
  urls: string;
  added_by: string;
  added_at: number;
}

interface Tables {
  rpc_urls: RpcUrlsRow;
}

type Heading = Omit<RpcUrlsRow, "urls">;

export const migrations: Migration[] = [
  {
    name: "core/008-rpc-urls",
    async up({ db }) {
      await db.schema
        .createTable("rpc_urls")
        .addColumn("chain_id", "bigint", (column) => column.primaryKey())
        .addColumn("urls", "text", (column) => column.notNull())
        .addColumn("added_by", "text", (column) => column.notNull())
        .addColumn("added_at", "bigint", (column) => column.notNull())
        .execute();
    },
  },
];

function purposeOf({ chain_id, added_at, added_by }: Heading): string {
  return `rpc-urls/${chain_id}/${added_at}/${added_by}`;
}

export function readUrlRows(reader: Reader): Promise<RpcUrlsRow[]> {
  return tables<Tables>(reader).selectFrom("rpc_urls").selectAll().orderBy("chain_id").execute();
}

/** Throws an `IntegrityError` for a row that was edited, or copied from another chain's. */
export function urlsIn(vault: Vault, row: RpcUrlsRow): string[] {
  try {
    return JSON.parse(Buffer.from(vault.unwrapSecret(purposeOf(row), row.urls)).toString());
  } catch (error) {
    throw error instanceof IntegrityError ? new IntegrityError("rpc_urls", String(row.chain_id)) : error;
  }
}

export async function saveUrls(tx: Tx, vault: Vault, heading: Heading, urls: readonly string[]): Promise<void> {
  const row = { ...heading, urls: vault.wrapSecret(purposeOf(heading), Buffer.from(JSON.stringify(urls))) };
  await tables<Tables>(tx).insertInto("rpc_urls").values(row).execute();
}

/** False if the chain had none. */
export async function deleteUrls(tx: Tx, chainId: number): Promise<boolean> {
  const deleted = await tables<Tables>(tx)
    .deleteFrom("rpc_urls")
    .where("chain_id", "=", chainId)
    .returning("chain_id")
    .execute();
  return deleted.length > 0;
}
