import { prepared, type Reader } from "@clavion/store";
import { LONGEST_WAIT_MS, type PrincipalId } from "@clavion/types/internal";
import type { IntentState } from "@clavion/types/internal/api/intents";
import { type Expression, type ExpressionBuilder, type Selectable, type SqlBool, sql } from "kysely";
import type { IntentRecord } from "../intents/record.js";
import { fromRow, select } from "../intents/storage.js";
import type { IntentTables } from "../intents/tables.js";
import { REPEAT_WINDOW_MS } from "./rules.js";

type Builder = ExpressionBuilder<IntentTables, "intents">;

// Written so that no planner prefers the indexes of the client and of the id, which would walk a whole history.
const CLIENT = sql`client_id || ''`;
const POSITION = sql<number>`id + 0`;

// Spelt out as in the index intents_answered_late, since neither database uses a partial index for a bound value.
const ANSWERED_LATE = sql<SqlBool>`request_id is not null and updated_at - created_at > 300000`;

/** Two short ranges of the column's index, however often the key was used before. */
function unfinishedOrSince(
  eb: Builder,
  column: "repeat_key" | "allowance_key",
  key: string,
  since: number,
): Expression<SqlBool> {
  return eb.or([
    eb.and([eb(column, "=", key), eb("final", "=", 0)]),
    eb.and([eb(column, "=", key), eb("final", "=", 1), eb("updated_at", ">=", since)]),
  ]);
}

export async function firstWithKey(
  reader: Reader,
  { clientId, key, unless }: { clientId: PrincipalId; key: string; unless: readonly IntentState[] },
): Promise<IntentRecord | undefined> {
  const row = await select(reader)
    .where("repeat_key", "=", key)
    .where(CLIENT, "=", clientId)
    .where("state", "not in", unless)
    .orderBy(POSITION)
    .limit(1)
    .executeTakeFirst();
  return row && fromRow(row);
}

interface Recent {
  readonly clientId: PrincipalId;
  readonly key: string;
  readonly now: number;
  /** The id or ref of an intent with this key. Any other value is passed over. */
  readonly after: string | undefined;
  readonly take: "oldest" | "newest";
  /** It may have paid in part though it ended in failure. */
  readonly paysInParts: boolean;
}

async function positionOf(reader: Reader, { clientId, key }: Recent, idOrRef: string): Promise<number> {
  const rows = await select(reader)
    .where((eb) => eb.or([eb.and({ client_id: clientId, intent_key: idOrRef }), eb("ref", "=", idOrRef)]))
    .execute();
  return rows.find((row) => row.client_id === clientId && row.repeat_key === key)?.id ?? 0;
}

/**
 * An agent whose order was answered hours later was not there to hear it, and may come back by ordering again, with any
 * `waitFor` or none. So such an order holds for as long again as it might itself have waited.
 */
function stillHolds({ final, updatedAt, intent }: IntentRecord, now: number): boolean {
  return !final || now - updatedAt < Math.max(REPEAT_WINDOW_MS, intent.waitMs ?? 0);
}

interface Range {
  readonly clientId: PrincipalId;
  readonly key: string;
  readonly since: number;
  readonly lateSince: number;
  /** The ids that bound it. */
  readonly after: number;
  readonly before: number;
  /** Two further states in which an intent holds its key. */
  readonly held: IntentState;
  readonly alsoHeld: IntentState;
}

function firstInRange(
  order: "asc" | "desc",
): (reader: Reader, range: Range) => Promise<Selectable<IntentTables["intents"]>[]> {
  return prepared((reader, { clientId, key, since, lateSince, after, before, held, alsoHeld }: Range) => {
    const answeredLate = (eb: Builder): Expression<SqlBool> =>
      eb.and([eb("repeat_key", "=", key), eb("updated_at", ">", lateSince), ANSWERED_LATE]);
    return select(reader)
      .where((eb) => eb.or([unfinishedOrSince(eb, "repeat_key", key, since), answeredLate(eb)]))
      .where(CLIENT, "=", clientId)
      .where(POSITION, ">", after)
      .where(POSITION, "<", before)
      .where((eb) =>
        eb.or([
          eb.and([
            eb("state", "in", ["confirmed", "declined", held, alsoHeld]),
            eb.or([eb("updated_at", ">", since), ANSWERED_LATE]),
          ]),
          eb.and([eb("state", "!=", "confirmed"), eb("final", "=", 0)]),
        ]),
      )
      .orderBy(POSITION, order)
      .limit(sql.lit(1));
  });
}

const IN_RANGE = { oldest: firstInRange("asc"), newest: firstInRange("desc") };

/** One that was lately confirmed or declined, or that is not final: until then, a reorg can still make it pay. */
export async function recentWithKey(reader: Reader, recent: Recent): Promise<IntentRecord | undefined> {
  const { clientId, key, now, after, take, paysInParts } = recent;
  let range: Range = {
    clientId,
    key,
    since: now - REPEAT_WINDOW_MS,
    lateSince: now - LONGEST_WAIT_MS,
    after: after === undefined ? 0 : await positionOf(reader, recent, after.toLowerCase()),
    before: Number.MAX_SAFE_INTEGER,
    held: paysInParts ? "reverted" : "confirmed",
    alsoHeld: paysInParts ? "replaced" : "confirmed",
  };
  for (;;) {
    const [row] = await IN_RANGE[take](reader, range);
    if (!row) return undefined;
    const record = fromRow(row);
    if (stillHolds(record, now)) return record;
    range = take === "oldest" ? { ...range, after: row.id } : { ...range, before: row.id };
  }
}

/** Every client's intents that set or draw on one allowance, or still may, in the order in which they were made. */
export async function touchingAllowance(reader: Reader, key: string, since: number): Promise<IntentRecord[]> {
  const rows = await select(reader)
    .where((eb) => unfinishedOrSince(eb, "allowance_key", key, since))
    .where((eb) => eb.or([eb("final", "=", 0), eb("state", "=", "confirmed")]))
    .orderBy(POSITION)
    .execute();
  return rows.map(fromRow);
}
