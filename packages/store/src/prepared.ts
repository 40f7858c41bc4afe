import { type Compilable, CompiledQuery } from "kysely";
import { executorOf } from "./query-builder.js";
import type { Statement } from "./statement.js";
import type { Reader } from "./store.js";

class Slot {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

export type Build<Values, Row> = (reader: Reader, values: Values) => Compilable<Row>;

/**
 * `build` runs once for each database and set of keys, with stand-ins for the values: it may pass them to Kysely, and
 * must not look at them.
 */
export function template<Values extends object>(
  build: Build<Values, unknown>,
): (reader: Reader, values: Values) => Statement {
  const compiled = new Map<string, CompiledQuery>();
  return (reader, values) => {
    const given = values as Record<string, unknown>;
    const names = Object.keys(given).filter((name) => given[name] !== undefined);
    const shape = `${reader.dialect} ${names.join()}`;
    let query = compiled.get(shape);
    if (!query) {
      const slots = Object.fromEntries(names.map((name) => [name, new Slot(name)])) as Values;
      query = build(reader, slots).compile();
      compiled.set(shape, query);
    }
    const parameters = query.parameters.map((value) => (value instanceof Slot ? given[value.name] : value));
    return { sql: query.sql, parameters, reused: true };
  };
}

export async function run<Row>(reader: Reader, statement: Statement): Promise<Row[]> {
  const execute = executorOf(reader);
  const result = execute
    ? execute(statement)
    : reader.db.executeQuery({ ...CompiledQuery.raw(statement.sql), ...statement });
  return (result instanceof Promise ? await result : result).rows as Row[];
}

/** A query of the payment path, where building the SQL would cost more than running it. See `template` for `build`. */
export function prepared<Values extends object, Row>(
  build: Build<Values, Row>,
): (reader: Reader, values: Values) => Promise<Row[]> {
  const bind = template(build);
  return (reader, values) => run(reader, bind(reader, values));
}
