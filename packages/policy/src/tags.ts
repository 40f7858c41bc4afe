import { IntegrityError, type RowKey } from "@clavion/store";
import type { Rows, Tagged } from "./tables.js";

const TALLY = ["count", "amount", "fee"] as const;

/** What each table's tag covers. The first column names the row in errors. */
export const COLUMNS: { readonly [Name in keyof Rows]: readonly (keyof Rows[Name] & string)[] } = {
  wallet_budgets: ["wallet", "totals", "revisions", "was_reset", "own_writes", ...TALLY, "fee_accounts"],
  grants: ["id", "client_id", "wallet", "terms", "created_at", "revoked_at", "revision", ...TALLY],
  spends: [
    "ref",
    "wallet",
    "grant_id",
    "mined_at",
    "settled",
    ...TALLY,
    "fee_account",
    "is_authorization",
    "usd_price",
  ],
  spend_totals: ["account", "at", "wallet", ...TALLY],
  doubtful_dates: ["ref", "wallet", "at", "block_time"],
  grant_archives: ["wallet", "client_id", "archive"],
  budget_roll: ["id", "wallets"],
  signing_freeze: ["id", "frozen", "reason", "changed_by", "changed_at"],
  accepted_policy: ["id", "policy", "accepted_by", "accepted_at"],
};

/**
 * Last in their tables. Nulls at the end are left out of the tag, so that rows from before they were added still verify.
 * An earlier null stays in, or a value could be moved from one of these columns to the next.
 */
const ADDED_LATER: readonly string[] = ["fee_accounts", "fee_account", "is_authorization", "usd_price"];

const RESET = "An operator can restore a backup, or run: clavion grant reset --wallet ADDRESS";
const REMEDIES: Partial<Record<keyof Rows, string>> = {
  signing_freeze: "An operator can mend it with: clavion unfreeze",
  accepted_policy: "An operator can mend it with: clavion policy reload",
};

export function damaged(table: keyof Rows, row: string): IntegrityError {
  const error = new IntegrityError(table, row);
  error.message = `A row in ${table} was changed or deleted outside Clavion, so the call is refused. ${REMEDIES[table] ?? RESET}`;
  return error;
}

function fieldsOf<Name extends keyof Rows>(table: Name, row: Rows[Name]): (string | number | null)[] {
  const columns = COLUMNS[table];
  const last = columns.findLastIndex((column) => !ADDED_LATER.includes(column) || (row[column] ?? null) !== null);
  return columns.slice(0, last + 1).map((column) => (row[column] ?? null) as string | number | null);
}

export function tagged<Name extends keyof Rows>(rowKey: RowKey, table: Name, row: Rows[Name]): Tagged<Rows[Name]> {
  return { ...row, tag: rowKey.tag(table, fieldsOf(table, row)) };
}

export function isAuthentic<Name extends keyof Rows>(rowKey: RowKey, table: Name, row: Tagged<Rows[Name]>): boolean {
  return rowKey.verify(table, fieldsOf(table, row), row.tag);
}

/** The row, if the daemon wrote it. A missing one is damage too. */
export function verified<Name extends keyof Rows, Row extends Tagged<Rows[Name]>>(
  rowKey: RowKey,
  table: Name,
  row: Row | undefined,
): Row {
  if (row && isAuthentic(rowKey, table, row)) return row;
  throw damaged(table, row ? String(fieldsOf(table, row)[0]) : "deleted");
}
