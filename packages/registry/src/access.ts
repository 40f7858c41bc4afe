import { IntegrityError, locks, type Read, type Reader, type RowKey, remembered, type Tx } from "@clavion/store";
import { ClavionError, type PrincipalId, type WalletId } from "@clavion/types/internal";
import { checked, findRow, PRINCIPALS_LOCK, tagged } from "./principal-rows.js";
import { db, type PrincipalRow } from "./schema.js";

const ROWS_PER_INSERT = 1000;

// The version ties a row to one save, so a row that was removed can't be put back from a copy.
function fieldsOf(client: PrincipalRow, walletId: WalletId): (string | number)[] {
  return [client.id, client.access_version, walletId];
}

function isIntact(rowKey: RowKey, client: PrincipalRow, walletId: WalletId, tag: string | null): boolean {
  return !rowKey.available() || rowKey.verify("wallet_access", fieldsOf(client, walletId), tag);
}

function assertIntact(rowKey: RowKey, client: PrincipalRow, walletId: WalletId, tag: string | null): void {
  if (!isIntact(rowKey, client, walletId, tag)) throw new IntegrityError("wallet_access", `${client.id}/${walletId}`);
}

/** One query, so that the client's row and its access are from the same moment. */
const accessRows = remembered((reader, { clientId, walletId }: { clientId: PrincipalId; walletId?: WalletId }) => {
  const query = db(reader)
    .selectFrom("principals")
    .leftJoin("wallet_access", "client_id", "id")
    .selectAll("principals")
    .select(["wallet_id", "wallet_access.tag as access_tag"])
    .where("id", "=", clientId);
  return walletId === undefined ? query.orderBy("wallet_id") : query.where("wallet_id", "=", walletId);
});

/** What `canUseWallet` reads. */
export function accessRead(clientId: PrincipalId, walletId: WalletId): Read {
  return accessRows.of({ clientId, walletId });
}

/** True only for a client that is still active. */
export async function canUseWallet(
  reader: Reader,
  rowKey: RowKey,
  clientId: PrincipalId,
  walletId: WalletId,
): Promise<boolean> {
  const [row] = await accessRows(reader, { clientId, walletId });
  if (!row || checked(rowKey, row).revoked_at !== null) return false;
  assertIntact(rowKey, row, walletId, row.access_tag);
  return true;
}

export async function walletIdsOf(reader: Reader, rowKey: RowKey, clientId: PrincipalId): Promise<WalletId[]> {
  const rows = await accessRows(reader, { clientId });
  if (!rows[0] || checked(rowKey, rows[0]).revoked_at !== null) return [];
  return rows.flatMap((row) => {
    if (row.wallet_id === null) return [];
    assertIntact(rowKey, row, row.wallet_id, row.access_tag);
    return [row.wallet_id];
  });
}

/** What an operator edits. Forged rows are left out, so that the next save removes them instead of adopting them. */
export async function readWalletAccess(
  reader: Reader,
  rowKey: RowKey,
  clientId: PrincipalId,
): Promise<{ walletIds: WalletId[]; version: number }> {
  const rows = await accessRows(reader, { clientId });
  const walletIds = rows.flatMap((row) =>
    row.wallet_id !== null && isIntact(rowKey, row, row.wallet_id, row.access_tag) ? [row.wallet_id] : [],
  );
  return { walletIds, version: rows[0]?.access_version ?? 0 };
}

export async function countWalletsByClient(reader: Reader): Promise<Map<string, number>> {
  const rows = await db(reader)
    .selectFrom("wallet_access")
    .select((eb) => ["client_id", eb.fn.countAll().as("count")])
    .groupBy("client_id")
    .execute();
  return new Map(rows.map((row) => [row.client_id, Number(row.count)]));
}

export async function insertAccess(
  tx: Tx,
  rowKey: RowKey,
  client: PrincipalRow,
  walletIds: readonly WalletId[],
): Promise<void> {
  const rows = [...new Set(walletIds)].map((walletId) => ({
    client_id: client.id,
    wallet_id: walletId,
    tag: rowKey.tag("wallet_access", fieldsOf(client, walletId)),
  }));
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
    await db(tx)
      .insertInto("wallet_access")
      .values(rows.slice(start, start + ROWS_PER_INSERT))
      .execute();
  }
}

/** Replaces a client's wallets, after any signature in progress. With a `version`, only if that is still current. */
export async function setWalletAccess(
  tx: Tx,
  rowKey: RowKey,
  clientId: PrincipalId,
  access: { walletIds: readonly WalletId[]; version?: number },
): Promise<{ version: number; added: WalletId[]; removed: WalletId[] }> {
  await tx.lock(locks.rights, PRINCIPALS_LOCK);
  const row = await findRow(tx, clientId);
  if (row?.role !== "client" || checked(rowKey, row).revoked_at !== null) {
    throw new ClavionError("conflict", "This client was revoked, so no wallet can be shared with it. Add a new one.");
  }
  if (access.version !== undefined && access.version !== row.access_version) {
    throw new ClavionError(
      "conflict",
      "This client's wallet access was changed by someone else since you read it. Read it again, then save.",
      { details: { version: row.access_version } },
    );
  }
  const before = new Set((await readWalletAccess(tx, rowKey, clientId)).walletIds);
  const after = new Set(access.walletIds);
  const next = tagged(rowKey, { ...row, access_version: row.access_version + 1 });
  await db(tx)
    .updateTable("principals")
    .set({ access_version: next.access_version, tag: next.tag })
    .where("id", "=", clientId)
    .execute();
  await db(tx).deleteFrom("wallet_access").where("client_id", "=", clientId).execute();
  await insertAccess(tx, rowKey, next, access.walletIds);
  return {
    version: next.access_version,
    added: [...after].filter((id) => !before.has(id)),
    removed: [...before].filter((id) => !after.has(id)),
  };
}
