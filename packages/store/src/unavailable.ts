import { ClavionError } from "@clavion/types/internal";

const CAUSES: readonly (readonly [code: RegExp, cause: string])[] = [
  [/^(SQLITE_FULL|53100)/, "The database's disk is full. Free some space"],
  [/^(SQLITE_BUSY|SQLITE_LOCKED|55P03)/, "The database is locked by another program. Let it finish or close it"],
  [/^(SQLITE_READONLY|25006)/, "The database is read-only. Make it writable"],
  [/^(SQLITE_IOERR|SQLITE_CANTOPEN|58)/, "The database can't be read or written. Check its disk for space and faults"],
  [/^(SQLITE_CORRUPT|SQLITE_NOTADB|XX00[12])/, "The database is damaged. Restore a backup"],
  [/^28/, "PostgreSQL refused the user or password. Check CLAVION_DATABASE_URL"],
  [/^3D000/, "The PostgreSQL database does not exist. Create it, or correct CLAVION_DATABASE_URL"],
  [/^42501/, "The PostgreSQL user lacks a right. Make it the owner of the database"],
  [/^53300/, "PostgreSQL has no connection to spare. Raise its max_connections"],
  [/^(40P01|40001)/, "The database is too busy. Wait a moment"],
  [
    /^ERR_TLS_CERT_ALTNAME_INVALID/,
    "PostgreSQL's TLS certificate is for another host name. Put the name that it is for in CLAVION_DATABASE_URL",
  ],
  [
    /CERT|^ERR_(TLS|SSL)|^UNABLE_TO_/,
    "PostgreSQL's TLS certificate is not trusted. Name its authority with sslrootcert in CLAVION_DATABASE_URL",
  ],
  [/^(08|53|55000|57|25P03|E[A-Z_]+$)/, "PostgreSQL can't be reached. Check that it is running"],
];

/** Refusals of a connection whose code is that of a wrong password or of a lost connection, or is missing. */
const TLS_CAUSES: readonly (readonly [message: RegExp, cause: string])[] = [
  [
    /pg_hba\.conf.*(no encryption|SSL off)/,
    "PostgreSQL admits this user from this host only with TLS, or not at all. Add sslmode=verify-full to CLAVION_DATABASE_URL, or check pg_hba.conf",
  ],
  [
    /^(SSL|TLS|SSL\/TLS)( connection)?( is)? required|^connection is insecure/i,
    "PostgreSQL demands TLS. Add sslmode=verify-full to CLAVION_DATABASE_URL",
  ],
  [/pg_hba\.conf/, "PostgreSQL does not admit this user from this host. Check its pg_hba.conf"],
  [
    /^connection requires a valid client certificate/,
    "PostgreSQL demands a client certificate. Name it with sslcert and sslkey in CLAVION_DATABASE_URL",
  ],
  [
    /^The server does not support SSL/,
    "PostgreSQL does not support SSL, which CLAVION_DATABASE_URL asks for. Turn its ssl setting on",
  ],
];

// node-postgres gives these no code.
const LOST_CONNECTION =
  /Connection terminated|timeout exceeded when trying to connect|is not queryable|Query read timeout/;

/** A fault of the database as a 503 that names it. Any other error is returned as it is. */
export function asStorageError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof ClavionError) return error;
  const code = LOST_CONNECTION.test(error.message) ? "08006" : String((error as { code?: unknown }).code);
  const known =
    TLS_CAUSES.find(([pattern]) => pattern.test(error.message)) ?? CAUSES.find(([pattern]) => pattern.test(code));
  return known ? new ClavionError("storage_unavailable", `${known[1]}, then try again.`, { cause: error }) : error;
}

export function commitUnknown(cause: unknown): ClavionError {
  return new ClavionError(
    "storage_unavailable",
    "The database failed while saving, so the change may or may not have been made. Check before repeating it; an intent is safe to send again under the same id.",
    { details: { outcome: "unknown" }, cause },
  );
}

/** For how long work may queue for a lock on its own node, before it is `tooBusy`. */
export const QUEUE_PATIENCE_MS = 30_000;

export function tooBusy(): ClavionError {
  return new ClavionError("storage_unavailable", "The database is too busy. Wait a moment, then try again.");
}
