import { prepared, type Reader, tables } from "@clavion/store";
import { ClavionError, type PrincipalId } from "@clavion/types/internal";
import { sql } from "kysely";
import type { IntentTables } from "../services/intents/tables.js";

/** Some 500 ordinary intents. */
const MAX_CHARACTERS = 500_000;
const WINDOW_HOURS = 6;

const unpaidSince = prepared((reader, { clientId, since }: { clientId: PrincipalId; since: number }) =>
  tables<IntentTables>(reader)
    .selectFrom("intents")
    .select(sql<number | null>`sum(coalesce(content_length, length(content)))`.as("characters"))
    .where("client_id", "=", clientId)
    // Spelt out, since neither database uses a partial index for a bound value.
    .where(sql<boolean>`state in ('approved', 'cancelled', 'expired')`)
    .where("updated_at", ">", since),
);

/**
 * Asking and then walking away costs a client nothing, and is stored all the same. Call this before an intent is stored
 * to wait for a person or for sign-and-send. Payments that are signed at once don't come here.
 */
export async function assertRoomToWait(reader: Reader, clientId: PrincipalId, now: number): Promise<void> {
  const [row] = await unpaidSince(reader, { clientId, since: now - WINDOW_HOURS * 3_600_000 });
  if (Number(row?.characters ?? 0) < MAX_CHARACTERS) return;
  throw new ClavionError(
    "rate_limited",
    `Too many of this client's intents of the last ${WINDOW_HOURS} hours were cancelled, expired or left unsent, so no more may wait for now. Payments that a grant covers still go, through POST /v1/intents or sign-and-send.`,
  );
}
