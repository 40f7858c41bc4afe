import { locks, type Read, remembered, type Tx, table, tables } from "@clavion/store";
import { type Address, canonicalJson, type Principal } from "@clavion/types/internal";
import { sql } from "kysely";
import { GENESIS, hashEvent } from "./chain.js";
import { dataText } from "./data-text.js";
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

type NewEvent = Omit<EventRow, "id">;

function actorText(actor: Principal | string): string {
  const { id, role, name } = typeof actor === "string" ? { id: null, role: "system", name: actor } : actor;
  return canonicalJson({ id, role, name });
}

const events = table<EventRow, NewEvent>("audit_events");
const headOf = remembered(
  (tx, { chain }: { chain: string }) =>
    tables<Tables>(tx)
      .selectFrom("audit_events")
      .select(["seq", "hash"])
      .where("chain", "=", chain)
      .orderBy("seq", "desc")
      .limit(sql.lit(1)),
  {
    after(head, write, { chain }) {
      const event = events.insertedBy(write);
      return event && (event.chain === chain ? [event] : head);
    },
  },
);

/** What `appendAudit` reads for events of this wallet. */
export function auditRead(wallet: Address): Read {
  return headOf.of({ chain: wallet });
}

async function extendChain(tx: Tx, chain: string, entries: readonly AuditEntry[]): Promise<void> {
  await tx.lock(chain === "admin" ? "audit:admin" : locks.wallet(chain));
  let [head = { seq: 0, hash: GENESIS }] = await headOf(tx, { chain });
  for (const entry of entries) {
    const row = {
      chain,
      at: Math.trunc(entry.at),
      event: entry.event,
      actor: actorText(entry.actor),
      intent_id: entry.intentId ?? null,
      intent_ref: entry.intentRef ?? null,
      data: dataText(entry.data),
      prev: head.hash,
      seq: head.seq + 1,
      hash: "",
    };
    row.hash = hashEvent(row);
    events.insert(tx, row);
    head = row;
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
