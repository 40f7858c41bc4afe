import { locks, type Read, type Reader, type RowKey, remembered, type Tx } from "@clavion/store";
import { inertText } from "@clavion/types/internal";
import type { FreezeState } from "@clavion/types/internal/api/policy";
import { db, type FreezeRow, type Tagged } from "./tables.js";
import { damaged, isAuthentic, tagged } from "./tags.js";

// Only "not frozen" carries a tag: freezing must work while sealed, and a forged freeze can't move funds.
// Each change is stamped later than the last, so a node that has seen a freeze knows a saved "not frozen" row for stale.
const latestFreezeSeen = new WeakMap<RowKey, number>();

/** A freeze that this node obeys though the database does not have it yet. */
interface HeldFreeze {
  readonly reason?: string | undefined;
  readonly by: string;
  readonly since: number;
}

const held = new WeakMap<RowKey, HeldFreeze>();
const lastHeldAt = new WeakMap<RowKey, number>();

/** Freezes this node at once, whatever the database says, until it is called with `undefined`. */
export function holdFreeze(rowKey: RowKey, hold: HeldFreeze | undefined): void {
  if (!hold) {
    held.delete(rowKey);
    return;
  }
  held.set(rowKey, hold);
  lastHeldAt.set(rowKey, hold.since);
}

/** Whether this node has been told to freeze at or after `time`. It reads nothing. */
export function wasFrozenSince(rowKey: RowKey, time: number): boolean {
  return (lastHeldAt.get(rowKey) ?? -Infinity) >= time;
}

const freezeRow = remembered((reader) => db(reader).selectFrom("signing_freeze").selectAll().where("id", "=", 1));

/** What `checkFreeze` and `readFreeze` read. */
export const freezeRead: Read = freezeRow.of({});

async function readRow(reader: Reader): Promise<Tagged<FreezeRow> | undefined> {
  return (await freezeRow(reader, {}))[0];
}

async function write(tx: Tx, row: Tagged<FreezeRow>): Promise<void> {
  await db(tx)
    .insertInto("signing_freeze")
    .values(row)
    .onConflict((conflict) => conflict.column("id").doUpdateSet(row))
    .execute();
}

async function inspect(reader: Reader, rowKey: RowKey): Promise<FreezeState | "damaged"> {
  const seen = latestFreezeSeen.get(rowKey) ?? 0;
  const row = await readRow(reader);
  if (row?.frozen) {
    const since = Number(row.changed_at) || 0;
    latestFreezeSeen.set(rowKey, Math.max(since, latestFreezeSeen.get(rowKey) ?? 0));
    const reason = row.reason ? { reason: inertText(String(row.reason)) } : {};
    return { frozen: true, ...reason, by: inertText(String(row.changed_by)), since };
  }
  const hold = held.get(rowKey);
  if (hold) {
    const reason = hold.reason ? { reason: inertText(hold.reason) } : {};
    return { frozen: true, ...reason, by: hold.by, since: hold.since, unsaved: true };
  }
  if (!rowKey.available()) return { frozen: false };
  return row && row.changed_at > seen && isAuthentic(rowKey, "signing_freeze", row) ? { frozen: false } : "damaged";
}

/** For the signing path: throws `IntegrityError` unless the row is a freeze or the daemon's own. */
export async function checkFreeze(reader: Reader, rowKey: RowKey): Promise<FreezeState> {
  const state = await inspect(reader, rowKey);
  if (state === "damaged") throw damaged("signing_freeze", "1");
  return state;
}

/** For showing, and for holding back rebroadcasts. It works while sealed, when it must take the row at its word. */
export async function readFreeze(reader: Reader, rowKey: RowKey): Promise<FreezeState> {
  const state = await inspect(reader, rowKey);
  return state === "damaged" ? { frozen: true, reason: "The record of the freeze was changed outside Clavion" } : state;
}

/**
 * Waits for signatures in progress; none follows. Unless told to `overrule`, a freeze that stands keeps its reason,
 * and false is returned.
 */
export async function freeze(
  tx: Tx,
  options: { reason?: string; by: string; now?: number; overrule?: boolean },
): Promise<boolean> {
  await tx.lock(locks.rights);
  const before = await readRow(tx);
  if (before?.frozen && !options.overrule) return false;
  const { reason, by, now = Date.now() } = options;
  const changed_at = Math.max(now, (Number(before?.changed_at) || 0) + 1);
  await write(tx, {
    id: 1,
    frozen: 1,
    reason: reason ? inertText(reason) : null,
    changed_by: by,
    changed_at,
    tag: null,
  });
  return true;
}

/** Returns whether there was a freeze to lift. */
export async function unfreeze(tx: Tx, rowKey: RowKey, { by, now }: { by: string; now: number }): Promise<boolean> {
  await tx.lock(locks.rights);
  if (!(await readFreeze(tx, rowKey)).frozen) return false;
  const changed_at = Math.max(now, (latestFreezeSeen.get(rowKey) ?? 0) + 1);
  await write(tx, tagged(rowKey, "signing_freeze", { id: 1, frozen: 0, reason: null, changed_by: by, changed_at }));
  return true;
}
