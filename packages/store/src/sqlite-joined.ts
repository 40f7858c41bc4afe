// Several selects as one statement, which gives all their rows as one JSON text.
import type BetterSqlite from "better-sqlite3";
import { isSqliteError } from "./sqlite-driver.js";

const MAX_JOINS = 200;

type Rows = Record<string, unknown>[];

interface Join {
  readonly statement: BetterSqlite.Statement;
  /** Of each select. JSON has them as hex. */
  readonly binary: readonly (readonly string[])[];
}

function joinOf(database: BetterSqlite.Database, parts: readonly string[]): Join {
  const binary: string[][] = [];
  const lists = parts.map((sql) => {
    const columns = database.prepare(sql).columns();
    const bytes = columns.filter(({ type }) => type?.toLowerCase() === "blob").map(({ name }) => name);
    binary.push(bytes);
    const pairs = columns.map(({ name }) =>
      bytes.includes(name) ? `'${name}', iif("${name}" is null, null, hex("${name}"))` : `'${name}', "${name}"`,
    );
    return `(select json_group_array(json_object(${pairs.join(", ")})) from (${sql}))`;
  });
  return { statement: database.prepare(`select '[' || ${lists.join(" || ',' || ")} || ']'`).pluck(), binary };
}

function listsOf({ statement, binary }: Join, parameters: readonly unknown[]): Rows[] {
  const [text] = statement.all(parameters);
  const lists: Rows[] = JSON.parse(text as string);
  for (const [at, columns] of binary.entries()) {
    for (const column of columns) {
      for (const row of lists[at] ?? []) {
        const value = row[column];
        if (typeof value === "string") row[column] = Buffer.from(value, "hex");
      }
    }
  }
  return lists;
}

/** A join names its columns, so it is made anew once the schema has changed. */
export function joinedReads(
  database: BetterSqlite.Database,
  prepare: (sql: string) => BetterSqlite.Statement,
): { read(sql: string, parts: readonly string[], parameters: readonly unknown[]): Rows[]; forget(): void } {
  const joins = new Map<string, Join>();

  function oneByOne(parts: readonly string[], parameters: readonly unknown[]): Rows[] {
    const left = [...parameters];
    return parts.map((sql) => prepare(sql).all(left.splice(0, sql.split("?").length - 1)) as Rows);
  }

  return {
    read(sql, parts, parameters) {
      let join = joins.get(sql);
      if (!join) {
        if (joins.size >= MAX_JOINS) joins.clear();
        join = joinOf(database, parts);
        joins.set(sql, join);
      }
      try {
        return listsOf(join, parameters);
      } catch (error) {
        // An edited row may hold what JSON can't. Its reader must get to see it.
        if (isSqliteError(error) && error.code !== "SQLITE_ERROR") throw error;
        return oneByOne(parts, parameters);
      }
    },
    forget: () => joins.clear(),
  };
}
