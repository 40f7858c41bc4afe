import { type Store, tables } from "@clavion/store";
import { ClavionError, type Clock, hasCode } from "@clavion/types/internal";
import { type Tables, VAULT_LOCK } from "./schema.js";

const FREE_GUESSES = 5;
const LONGEST_PAUSE_MS = 60_000;

function pauseAfter(guesses: number): number {
  return guesses < FREE_GUESSES ? 0 : Math.min(1000 * 2 ** (guesses - FREE_GUESSES), LONGEST_PAUSE_MS);
}

/**
 * Runs something that checks the passphrase. After five wrong ones in a row, on whichever nodes, each next must wait
 * twice as long, up to a minute. A guess is counted before it is tried, so that guessing in parallel gains nothing.
 */
export async function limitGuesses<T>(
  { store, clock }: { store: Store; clock: Clock },
  guess: () => Promise<T>,
): Promise<T> {
  await store.transaction(async (tx) => {
    await tx.lock(VAULT_LOCK);
    const db = tables<Tables>(tx);
    const row = await db.selectFrom("vault").select(["guesses", "guessed_at"]).executeTakeFirst();
    if (!row) return;
    const now = clock();
    const waitMs = pauseAfter(row.guesses) && row.guessed_at + pauseAfter(row.guesses) - now;
    // A longer wait can come only from a clock that was set back, and must not lock the operator out.
    if (waitMs > 0 && waitMs <= 2 * LONGEST_PAUSE_MS) {
      const retryAfterSeconds = Math.ceil(waitMs / 1000);
      throw new ClavionError("rate_limited", `Too many wrong passphrases. Try again in ${retryAfterSeconds} s.`, {
        details: { retryAfterSeconds },
      });
    }
    await db
      .updateTable("vault")
      .set({ guesses: row.guesses + 1, guessed_at: now })
      .execute();
  });

  const result = await guess();
  // The work is done, so a failure to reset the count must not be reported as if it were not.
  await store
    .transaction((tx) => tables<Tables>(tx).updateTable("vault").set({ guesses: 0 }).execute())
    .catch((error: unknown) => (hasCode(error, "storage_unavailable") ? undefined : Promise.reject(error)));
  return result;
}
