import { locks, prepared, type Tx, tables } from "@clavion/store";
import { type Address, canonicalJson, type Principal } from "@clavion/types/internal";
import { sql } from "kysely";
import { GENESIS, hashEvent } from "./chain.js";
import type { EventRow, Tables } from "./schema.js";

export interface AuditEntry {
  readonly chain: Address | "admin";
  /** In the form `signature_created`. */
  readonly event: string;
  /** Who acted. A string names something that has no credential, such as "daemon". */
  readonly actor: Principal | string;
  readonly intentId?: string | undefined;
  readonly intentRef?: string | undefined;
  /** JSON values; a bigint becomes a decimal string. Never a secret. */
  readonly data: object;
  readonly at: number;
}

// Eleven columns a row stay well inside both databases' limits on parameters.
const ROWS_PER_INSERT = 1000;

function dataText(data: object): string {
  const json = JSON.stringify(data, (_key, value: unknown) => (typeof value === "bigint" ? value.toString() : value));
  return canonicalJson(JSON.parse(json));
}

function actorText(actor: Principal | string): string {
  const { id, role, name } = typeof actor === "string" ? { id: null, role: "system", name: actor } : actor;
  return canonicalJson({ id, role, name });
}

const headOf = prepared((tx, { chain }: { chain: string }) =>
  tables<Tables>(tx)
    .selectFrom("audit_events")
    .select(["seq", "hash"])
    .where("chain", "=", chain)
    .orderBy("seq", "desc")
    .limit(sql.lit(1)),
);
const insertEvent = prepared((tx, row: Omit<EventRow, "id">) =>
  tables<Tables>(tx).insertInto("audit_events").values(row),
);

async function extendChain(tx: Tx, chain: string, entries: readonly AuditEntry[]): Promise<void> {
  const db = tables<Tables>(tx);
  await tx.lock(chain === "admin" ? "audit:admin" : locks.wallet(chain));
  let head = (await headOf(tx, { chain }))[0] ?? { seq: 0, hash: GENESIS };
  const rows = entries.map((entry): Omit<EventRow, "id"> => {
    const content = {
      chain,
      at: Math.trunc(entry.at),
      event: entry.event,
      actor: actorText(entry.actor),
      intent_id: entry.intentId ?? null,
      intent_ref: entry.intentRef ?? null,
      data: dataText(entry.data),
      prev: head.hash,
    };
    head = { seq: head.seq + 1, hash: hashEvent(content) };
    return { ...content, ...head };
  });
  // On PostgreSQL each statement is a round trip, under the wallet's lock.
  if (tx.dialect === "sqlite" || rows.length === 1) {
    for (const row of rows) await insertEvent(tx, row);
    return;
  }
  for (let start = 0; start < rows.length; start += ROWS_PER_INSERT) {
    await db
      .insertInto("audit_events")
      .values(rows.slice(start, start + ROWS_PER_INSERT))
      .execute();
  }
}

/** Records events with the change that they describe. It takes each chain's lock. */
export async function appendAudit(tx: Tx, ...entries: readonly (AuditEntry | readonly AuditEntry[])[]): Promise<void> {
  const all = entries.flat();
  // Addresses sort before "admin", which is the order in which their locks must be taken.
  for (const chain of [...new Set(all.map((entry) => entry.chain))].sort()) {
    await extendChain(
      tx,
      chain,
      all.filter((entry) => entry.chain === chain),
    );
  }
}
