import { locks, type RowKey, type Tx } from "@clavion/store";
import { db } from "./tables.js";
import { tagged } from "./tags.js";

/**
 * Writes the rows whose absence counts as damage from then on. Call it once, when a new vault is first open;
 * it leaves alone whatever exists, a freeze included.
 */
export async function initialise(tx: Tx, rowKey: RowKey, now: number): Promise<void> {
  await tx.lock(locks.rights);
  await db(tx)
    .insertInto("signing_freeze")
    .values(tagged(rowKey, "signing_freeze", { id: 1, frozen: 0, reason: null, changed_by: "daemon", changed_at: now }))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  await db(tx)
    .insertInto("budget_roll")
    .values(tagged(rowKey, "budget_roll", { id: 1, wallets: "[]" }))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
