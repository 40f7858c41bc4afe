import { locks, type Reader, type RowKey, type Tx } from "@clavion/store";
import { inertText } from "@clavion/types/internal";
import type { FreezeState } from "@clavion/types/internal/api/policy";
import { db, type FreezeRow, type Tagged } from "./tables.js";
import { isAuthentic, tagged, verified } from "./tags.js";

// Only "not frozen" carries a tag: freezing must work while sealed, and a forged freeze can't move funds.

function readRow(reader: Reader): Promise<Tagged<FreezeRow> | undefined> {
  return db(reader).selectFrom("signing_freeze").selectAll().where("id", "=", 1).executeTakeFirst();
}

async function write(tx: Tx, row: Tagged<FreezeRow>): Promise<void> {
  await db(tx)
    .insertInto("signing_freeze")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
}

function frozenBy(row: FreezeRow): FreezeState {
  const reason = row.reason ? { reason: inertText(String(row.reason)) } : {};
  return { frozen: true, ...reason, by: inertText(String(row.changed_by)), since: Number(row.changed_at) };
}

/** For the signing path: throws `IntegrityError` unless the row is a freeze or the daemon's own. */
export async function checkFreeze(reader: Reader, rowKey: RowKey): Promise<FreezeState> {
  const row = await readRow(reader);
  if (row?.frozen) return frozenBy(row);
  verified(rowKey, "signing_freeze", row);
  return { frozen: false };
}

/** For showing, and for holding back rebroadcasts. It works while sealed, when it must take the row at its word. */
export async function readFreeze(reader: Reader, rowKey: RowKey): Promise<FreezeState> {
  const row = await readRow(reader);
  if (row?.frozen) return frozenBy(row);
  if (!rowKey.available() || (row && isAuthentic(rowKey, "signing_freeze", row))) return { frozen: false };
  return { frozen: true, reason: "The record of the freeze was changed outside Clavion" };
}

/** Waits for signatures in progress; none follows. A freeze that stands keeps its reason, and false is returned. */
export async function freeze(tx: Tx, options: { reason?: string; by: string; now?: number }): Promise<boolean> {
  await tx.lock(locks.rights);
  if ((await readRow(tx))?.frozen) return false;
  const { reason, by, now = Date.now() } = options;
  await write(tx, {
    id: 1,
    frozen: 1,
    reason: reason ? inertText(reason) : null,
    changed_by: by,
    changed_at: now,
    tag: null,
  });
  return true;
}

/** Returns whether there was a freeze to lift. */
export async function unfreeze(tx: Tx, rowKey: RowKey, options: { by: string; now: number }): Promise<boolean> {
  await tx.lock(locks.rights);
  const row = tagged(rowKey, "signing_freeze", {
    id: 1,
    frozen: 0,
    reason: null,
    changed_by: options.by,
    changed_at: options.now,
  });
  if (!(await readFreeze(tx, rowKey)).frozen) return false;
  await write(tx, row);
  return true;
}
