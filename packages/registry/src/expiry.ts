import type { Tx } from "@clavion/store";
import { CLOCK_SKEW_MS } from "./proofs.js";
import { db } from "./schema.js";

const EXPIRING = ["spent_challenges", "sessions", "enrolments", "pairings"] as const;

/** Clears away rows that no node would still accept. Nothing depends on when it runs. */
export async function deleteExpired(tx: Tx, now: number): Promise<void> {
  for (const table of EXPIRING) {
    await db(tx)
      .deleteFrom(table)
      .where("expires_at", "<", now - CLOCK_SKEW_MS)
      .execute();
  }
}
