import { setImmediate as breathe, setTimeout as sleep } from "node:timers/promises";
import { entryOfHash } from "@clavion/chain";
import { IntegrityError, type Migration, type Reader, tables } from "@clavion/store";
import { type Address, type Hex, hashSchema, type PrincipalId, type WalletId } from "@clavion/types/internal";
import type { IntentState } from "@clavion/types/internal/api/intents";
import { type Selectable, type SelectQueryBuilder, sql } from "kysely";
import { refSettledBy } from "../authorizations/rows.js";
import { createTurns } from "../turns.js";
import { textsOf } from "./body.js";
import type { IntentRecord } from "./record.js";
import { fromRow, select } from "./storage.js";
import type { IntentTables } from "./tables.js";

/** One query reads this many intents: on SQLite nothing else runs meanwhile. It is more than the longest page. */
const SLICE = 250;
const SLICES_PER_REQUEST = 40;
/** After each slice a search rests this many times as long, which leaves the daemon and the database to payments. */
const REST_FACTOR = 4;
const MAX_REST_MS = 20;
/** Unpacking a slice takes some milliseconds, so payments get a turn this often. */
const BREATH_MS = 0.5;
const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

export const migrations: Migration[] = [
  {
    name: "core/001-intent-search",
    async up({ db }) {
      await sql`create index intents_of_client on intents (client_id, id)`.execute(db);
      await sql`create index intents_in_state on intents (state, id)`.execute(db);
    },
  },
];

type Row = Selectable<IntentTables["intents"]>;
type Query = SelectQueryBuilder<IntentTables, "intents", Row>;

/** A client, which sees its own intents in the wallets that are shared with it. */
export interface Owner {
  readonly clientId: PrincipalId;
  readonly walletIds: readonly WalletId[];
}

interface Search {
  readonly owner?: Owner | undefined;
  readonly payee?: Address | undefined;
  readonly purchases?: "include" | "exclude" | undefined;
  readonly search?: string | undefined;
  readonly state?: IntentState | undefined;
  readonly cursor?: string | undefined;
  readonly limit: number;
}

/** However many searches a caller has open, it reads one slice at a time. */
const turns = createTurns(1);

function narrowestIndex({
  owner,
  payee,
  purchases,
  state,
}: Search): ["client_id" | "payee" | "state", string | undefined] {
  if (owner) return ["client_id", owner.clientId];
  if (payee) return ["payee", payee];
  if (purchases === "exclude") return ["payee", ""];
  return ["state", state];
}

/** The intents before `id`, newest first, along the one index that narrows the search most. */
function walk(reader: Reader, filter: Search, id: number): Query {
  const [column, value] = narrowestIndex(filter);
  if (value === undefined) return select(reader).where("id", "<", id).orderBy("id", "desc");
  if (reader.dialect === "sqlite") {
    return select(reader).where(column, "=", value).where("id", "<", id).orderBy("id", "desc");
  }
  // Given an equality, PostgreSQL may walk all ids instead, and pass over any number of other rows.
  return select(reader)
    .where(column, ">=", value)
    .where(sql<boolean>`(${sql.ref(column)}, id) < (${value}, ${id})`)
    .orderBy(column, "desc")
    .orderBy("id", "desc");
}

function withinFilters(query: Query, { owner, payee, purchases, state }: Search): Query {
  let within = query;
  if (owner) within = within.where("client_id", "=", owner.clientId).where("wallet_id", "in", owner.walletIds);
  if (payee) within = within.where("payee", "=", payee);
  if (purchases === "exclude") within = within.where("payee", "=", "");
  if (state) within = within.where("state", "=", state);
  return within;
}

function searchedText(row: Row): string {
  const columns = `${row.client_name} ${row.ref} ${row.tx_hash ?? ""}`;
  try {
    const { description, content } = textsOf(row);
    return `${description} ${columns} ${content}`;
  } catch (error) {
    // A damaged row must not fail the searches for others.
    if (error instanceof IntegrityError) return columns;
    throw error;
  }
}

async function matchesIn(reader: Reader, slice: Query, filter: Search, wanted: number): Promise<Row[]> {
  const from = tables<IntentTables>(reader).selectFrom(slice.as("intents")).selectAll() as unknown as Query;
  const query = withinFilters(from, filter).orderBy("id", "desc");
  if (!filter.search) return query.limit(wanted).execute();
  const sought = filter.search.trim().toLowerCase();
  const matches: Row[] = [];
  let breathedAt = 0;
  for (const row of await query.execute()) {
    if (performance.now() - breathedAt > BREATH_MS) {
      await breathe();
      breathedAt = performance.now();
    }
    if (searchedText(row).toLowerCase().includes(sought)) matches.push(row);
    if (matches.length === wanted) break;
  }
  return matches;
}

/** Up to `wanted` matches among the next slice, and the id where that slice ends unless it is the last. */
async function readSlice(
  reader: Reader,
  filter: Search,
  before: number,
  wanted: number,
): Promise<{ rows: Row[]; end: number | undefined }> {
  const older = walk(reader, filter, before);
  const last = await older
    .clearSelect()
    .select("id")
    .limit(1)
    .offset(SLICE - 1)
    .executeTakeFirst();
  // The limit keeps the planner to this index. It leaves room for rows that commit between the two queries.
  const slice = older.where("id", ">=", last?.id ?? 0).limit(2 * SLICE);
  return { rows: await matchesIn(reader, slice, filter, wanted), end: last?.id };
}

async function refOfTransaction(reader: Reader, hash: Hex): Promise<string | undefined> {
  return (await entryOfHash(reader, hash))?.ref ?? refSettledBy(reader, hash);
}

/** The intent that a whole hash, ref or (for its client) id names, however old it is. */
async function namedBy(reader: Reader, filter: Search): Promise<Row | undefined> {
  const text = filter.search?.trim().toLowerCase() ?? "";
  const hash = hashSchema.safeParse(text).data;
  const ref = hash ? await refOfTransaction(reader, hash) : UUID.exec(text)?.[0];
  if (!ref) return undefined;
  const visible = withinFilters(select(reader), filter);
  const byRef = await visible.where("ref", "=", ref).executeTakeFirst();
  if (byRef || !filter.owner) return byRef;
  return visible.where("intent_key", "=", ref).executeTakeFirst();
}

/** Reads at most 10,000 intents. A page may so be short, or empty, and still have a `nextCursor`. */
export async function searchIntents(
  reader: Reader,
  filter: Search,
  caller: { id: PrincipalId; signal: AbortSignal },
): Promise<{ records: IntentRecord[]; nextCursor: string | undefined }> {
  const { owner, cursor, limit } = filter;
  if (owner?.walletIds.length === 0) return { records: [], nextCursor: undefined };
  const named = await namedBy(reader, filter);
  const matches: Row[] = [];
  // A named intent is on the first page, and on no other.
  const room = named && !cursor ? limit - 1 : limit;
  let before: number | undefined = cursor ? Number(cursor) : Number.MAX_SAFE_INTEGER;

  async function advance(from: number): Promise<number | undefined> {
    const began = performance.now();
    const { rows, end } = await readSlice(reader, filter, from, room + 2 - matches.length);
    matches.push(...rows.filter(({ id }) => id !== named?.id));
    await sleep(Math.min((performance.now() - began) * REST_FACTOR, MAX_REST_MS));
    return end;
  }

  for (let slices = 0; slices < SLICES_PER_REQUEST && before !== undefined && matches.length <= room; slices++) {
    const from: number = before;
    // A caller that has left, or a daemon that is stopping, ends the page here.
    before = await turns
      .take(caller.id, caller.signal, () => advance(from))
      .catch((error: unknown) => (error === caller.signal.reason ? from : Promise.reject(error)));
  }
  const page = matches.slice(0, room);
  const firstLeftOut = matches[room];
  const next = firstLeftOut ? firstLeftOut.id + 1 : before;
  if (named && !cursor) page.push(named);
  return { records: page.sort((a, b) => b.id - a.id).map(fromRow), nextCursor: next?.toString() };
}
