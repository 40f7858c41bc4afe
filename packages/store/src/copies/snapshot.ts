import { existsSync } from "node:fs";
import { ClavionError } from "@clavion/types/internal";
import { sql } from "kysely";
import { applied, type Migration, missing } from "../migrations.js";
import { refuseIfMoved, type StoreLocation, sqliteFile } from "../open.js";
import { queryBuilder } from "../query-builder.js";
import { connectReader } from "../sqlite.js";
import type { Reader, Store } from "../store.js";
import { asStorageError } from "../unavailable.js";
import { type Contents, cursorRows, type Row, readContents, type Table } from "./contents.js";

/** The database at one instant, however much is written meanwhile. It takes no lock that a daemon would wait for. */
export interface Snapshot extends Reader {
  /** The names of the migrations that it has had. */
  readonly steps: string[];
  contents(): Contents;
}

type Use<T> = (snapshot: Snapshot) => Promise<T>;

function noData(where: string): ClavionError {
  return new ClavionError(
    "not_found",
    `There is no Clavion data in ${where}. Check CLAVION_HOME and CLAVION_DATABASE_URL, or run \`clavion init\`.`,
  );
}

export async function withSqliteSnapshot<T>(folder: string, use: Use<T>): Promise<T> {
  if (!existsSync(sqliteFile(folder))) throw noData(folder);
  const { database, db } = connectReader(sqliteFile(folder));
  const reader: Reader = { dialect: "sqlite", db };
  function* rowsOf(_: Reader, { table }: Table): Generator<Row> {
    try {
      yield* database
        .prepare<[], Row>(sql`select * from ${sql.id(table)}`.compile(db).sql)
        .raw()
        .iterate();
    } catch (error) {
      throw asStorageError(error);
    }
  }
  const started: AsyncIterator<unknown>[] = [];
  function contents(): Contents {
    const iterator = readContents(reader, rowsOf)[Symbol.asyncIterator]();
    started.push(iterator);
    return { [Symbol.asyncIterator]: () => iterator };
  }
  try {
    await sql`begin`.execute(db);
    const steps = await applied(reader);
    if (steps.length === 0) throw noData(folder);
    return await use({ ...reader, steps, contents });
  } finally {
    // A connection can't be closed in the middle of a table.
    for (const iterator of started) await iterator.return?.();
    database.close();
  }
}

async function withPostgresSnapshot<T>(url: string, use: Use<T>): Promise<T> {
  const { connect, connectionConfig } = await import("../postgres/connection.js");
  const client = await connect(connectionConfig(url));
  const db = queryBuilder("postgres", async ({ sql, parameters }) => ({
    rows: (await client.query(sql, [...parameters])).rows,
  }));
  const reader: Reader = { dialect: "postgres", db };
  try {
    await sql`begin isolation level repeatable read read only`.execute(db);
    const steps = await applied(reader);
    if (steps.length === 0) throw noData("this PostgreSQL database");
    return await use({ ...reader, steps, contents: () => readContents(reader, cursorRows) });
  } finally {
    await client.end();
  }
}

export async function withSnapshot<T>({ folder, databaseUrl }: StoreLocation, use: Use<T>): Promise<T> {
  if (databaseUrl) return withPostgresSnapshot(databaseUrl, use);
  refuseIfMoved(folder);
  return withSqliteSnapshot(folder, use);
}

/** Reads without changing anything, whether or not a daemon runs. `pending` counts the migrations yet to be applied. */
export function inspectStore<T>(
  location: StoreLocation,
  migrations: readonly Migration[],
  inspect: (store: Store, pending: number) => Promise<T>,
): Promise<T> {
  return withSnapshot(location, async ({ dialect, db }) => {
    const store: Store = {
      dialect,
      db,
      transaction: () => Promise.reject(new Error("A snapshot can't be changed")),
      subscribe: () => () => {},
      close: async () => {},
    };
    return inspect(store, (await missing(store, migrations)).length);
  });
}
