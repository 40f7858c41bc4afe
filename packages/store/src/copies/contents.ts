import { createHash } from "node:crypto";
import { sql } from "kysely";
import type { Reader, Tx } from "../store.js";

export type Row = (string | number | Buffer | null)[];

export interface Table {
  readonly table: string;
  readonly columns: readonly string[];
  /** The highest serial id ever given, which may belong to a row since deleted. */
  readonly counter: number | null;
}

/** A whole database, the same from either kind: each table, followed by its rows. */
export type Contents = AsyncIterable<Table | Row>;

// Both databases take at least 32,766 parameters in a statement.
const BATCH_VALUES = 4000;
const BATCH_CHARACTERS = 2_000_000;
const FETCH_ROWS = 250;

/** A table or a row as one line of JSON, in which bytes are `{"base64": "…"}`. */
export function toJson(item: Table | Row): string {
  if (!Array.isArray(item)) return JSON.stringify(item);
  return JSON.stringify(item.map((value) => (Buffer.isBuffer(value) ? { base64: value.toString("base64") } : value)));
}

export async function tableNames(reader: Reader): Promise<string[]> {
  const query =
    reader.dialect === "sqlite"
      ? sql<{ name: string }>`select name from sqlite_master where type = 'table' and name not glob 'sqlite_*'`
      : sql<{ name: string }>`select tablename as name from pg_tables where schemaname = current_schema()`;
  return (await query.execute(reader.db)).rows.map(({ name }) => name).sort();
}

async function describeSqlite({ db }: Reader, table: string): Promise<Table> {
  const { rows } = await sql<{ name: string }>`select name from pragma_table_info(${table}) order by cid`.execute(db);
  const counted = await sql`select 1 from sqlite_master where name = 'sqlite_sequence'`.execute(db);
  const counter = sql<{ seq: number }>`select seq from sqlite_sequence where name = ${table}`;
  return {
    table,
    columns: rows.map(({ name }) => name),
    counter: counted.rows.length > 0 ? ((await counter.execute(db)).rows[0]?.seq ?? null) : null,
  };
}

async function describePostgres({ db }: Reader, table: string): Promise<Table> {
  const { rows } = await sql<{ name: string; counter: number | null }>`
    select attname as name, pg_sequence_last_value(pg_get_serial_sequence(quote_ident(${table}), attname)) as counter
    from pg_attribute where attrelid = quote_ident(${table})::regclass and attnum > 0 and not attisdropped
    order by attnum`.execute(db);
  return {
    table,
    columns: rows.map(({ name }) => name),
    counter: rows.find(({ name }) => name === "id")?.counter ?? null,
  };
}

/** Rows through a cursor, which needs an open PostgreSQL transaction. */
export async function* cursorRows({ db }: Reader, { table, columns }: Table): AsyncGenerator<Row> {
  await sql`declare contents no scroll cursor for select * from ${sql.id(table)}`.execute(db);
  for (let more = true; more; ) {
    const { rows } = await sql<Record<string, Row[number]>>`fetch ${sql.lit(FETCH_ROWS)} from contents`.execute(db);
    for (const row of rows) yield columns.map((column) => row[column] ?? null);
    more = rows.length === FETCH_ROWS;
  }
  await sql`close contents`.execute(db);
}

export async function* readContents(
  reader: Reader,
  rowsOf: (reader: Reader, table: Table) => AsyncIterable<Row> | Iterable<Row>,
): Contents {
  for (const name of await tableNames(reader)) {
    const table = await (reader.dialect === "sqlite" ? describeSqlite : describePostgres)(reader, name);
    yield table;
    yield* rowsOf(reader, table);
  }
}

async function startTable({ db, dialect }: Tx, { table, counter }: Table): Promise<void> {
  // A migration may have put rows there.
  await sql`delete from ${sql.id(table)}`.execute(db);
  if (counter === null) return;
  if (dialect === "postgres") {
    await sql`select setval(pg_get_serial_sequence(quote_ident(${table}), 'id'), ${Math.max(counter, 1)}, ${counter > 0})`.execute(
      db,
    );
  } else {
    await sql`delete from sqlite_sequence where name = ${table}`.execute(db);
    await sql`insert into sqlite_sequence (name, seq) values (${table}, cast(${counter} as integer))`.execute(db);
  }
}

/** Fills tables that exist, and returns how many rows that took. */
export async function writeContents(tx: Tx, contents: Contents): Promise<number> {
  let current: Table | undefined;
  let batch: Row[] = [];
  let characters = 0;
  let count = 0;
  async function flush(): Promise<void> {
    if (!current || batch.length === 0) return;
    const columns = sql.join(current.columns.map((column) => sql.id(column)));
    const values = sql.join(batch.map((row) => sql`(${sql.join(row)})`));
    await sql`insert into ${sql.id(current.table)} (${columns}) values ${values}`.execute(tx.db);
    count += batch.length;
    batch = [];
    characters = 0;
  }
  for await (const item of contents) {
    if (Array.isArray(item)) {
      batch.push(item);
      for (const value of item) characters += typeof value === "number" ? 0 : (value?.length ?? 0);
      if (batch.length * item.length >= BATCH_VALUES || characters >= BATCH_CHARACTERS) await flush();
    } else {
      await flush();
      current = item;
      await startTable(tx, item);
    }
  }
  await flush();
  return count;
}

/** Equal for equal contents, in whatever order the rows come. */
export async function fingerprint(contents: Contents): Promise<bigint> {
  let sum = 0n;
  let table = "";
  for await (const item of contents) {
    if (!Array.isArray(item)) table = item.table;
    const fields = Array.isArray(item) ? toJson(item) : JSON.stringify([item.columns, item.counter ?? 0]);
    sum += BigInt(`0x${createHash("sha256").update(`${table}\n${fields}`).digest("hex")}`);
  }
  return sum;
}
