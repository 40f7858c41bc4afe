import type { Compilable, CompiledQuery } from "kysely";
import { runBuilt } from "./query-builder.js";
import type { Reader } from "./store.js";

class Slot {
  readonly name: string;

  constructor(name: string) {
    this.name = name;
  }
}

/**
 * A query of the payment path, where building the SQL would cost more than running it. `build` runs once for each
 * database and set of keys, with stand-ins for the values: it may pass them to Kysely, and must not look at them.
 */
export function prepared<Values extends object, Row>(
  build: (reader: Reader, values: Values) => Compilable<Row>,
): (reader: Reader, values: Values) => Promise<Row[]> {
  const compiled = new Map<string, CompiledQuery<Row>>();
  return async (reader, values) => {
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
    return (await runBuilt<Row>(reader.db, { ...query, parameters })).rows;
  };
}
