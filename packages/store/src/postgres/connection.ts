import { ClavionError } from "@clavion/types/internal";
import pg from "pg";
import { asStorageError } from "../unavailable.js";
import { addressOf, unreadable } from "./url.js";

/** A server that vanishes without closing its sockets is given up on after this long. */
export const QUERY_TIMEOUT_MS = 30_000;

const { INT8, NUMERIC } = pg.types.builtins;

export function connectionConfig(url: string): pg.ClientConfig {
  if (!/^postgres(ql)?:\/\//i.test(url)) throw badUrl();
  const types = new pg.TypeOverrides();
  types.setTypeParser(INT8, Number);
  // The sum of a bigint column is a numeric here, and a number on SQLite.
  types.setTypeParser(NUMERIC, (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : text));
  return {
    ...addressOf(url),
    fallback_application_name: "clavion",
    connectionTimeoutMillis: 10_000,
    keepAlive: true,
    keepAliveInitialDelayMillis: 10_000,
    types,
  };
}

// Without a cause: the parser's error quotes the URL, password and all.
function badUrl(): ClavionError {
  return new ClavionError(
    "storage_unavailable",
    "CLAVION_DATABASE_URL is not a PostgreSQL URL. Write it as postgres://user:password@host:5432/database, with any special character in the password percent-encoded.",
  );
}

function newClient(config: pg.ClientConfig): pg.Client {
  try {
    return new pg.Client(config);
  } catch (error) {
    const { syscall, path } = error as NodeJS.ErrnoException;
    if (!syscall) throw badUrl();
    throw unreadable(path);
  }
}

/** A connection outside the pools. A fault of its socket fails its next query. */
export async function connect(config: pg.ClientConfig): Promise<pg.Client> {
  const client = newClient(config).on("error", () => {});
  try {
    await client.connect();
    return client;
  } catch (cause) {
    void client.end();
    const known = asStorageError(cause);
    if (known instanceof ClavionError) throw known;
    const message = `Can't connect to PostgreSQL (${(cause as Error).message}). Check CLAVION_DATABASE_URL.`;
    throw new ClavionError("storage_unavailable", message, { cause });
  }
}
