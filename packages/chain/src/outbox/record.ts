import { IntegrityError, locks, type Tx } from "@clavion/store";
import type { Hex } from "@clavion/types/internal";
import type { OutboxContext } from "./context.js";
import { type Entry, indexHash, isAuthentic, type Outcome, toEntry, updateEntry } from "./entry.js";
import { type EntryRow, outboxDb, STAGE } from "./tables.js";

/** Keeps the wallet's lock short, so that payments get their turn. */
const CHUNK = 32;

/** What was learnt of an entry, as it was read before asking the chain. */
export type Finding = { readonly entry: Entry } & (
  | { readonly kind: "accepted"; readonly hash: Hex }
  | { readonly kind: "problem"; readonly problem: string }
  | { readonly kind: "mined"; readonly outcome: Outcome; readonly final: boolean }
  | { readonly kind: "unmined" }
);

/** The columns that a finding changes in the entry as it is now, which another node or request may have moved on. */
function columnsFor(finding: Finding, current: Entry, unsealed: boolean): Partial<EntryRow> {
  if (current.stage === STAGE.settled) return {};
  switch (finding.kind) {
    case "accepted":
      return current.outcome ? {} : { state: "broadcast", sent_hash: finding.hash, problem: null };
    case "problem":
      return current.outcome ? {} : { problem: finding.problem };
    case "unmined":
      if (current.row.outcome !== finding.entry.row.outcome) return {};
      return {
        state: "broadcast",
        stage: STAGE.open,
        outcome: null,
        block_number: null,
        sent_hash: null,
        found_at: null,
      };
    case "mined": {
      // A hash signed meanwhile was not looked for.
      if (current.row.terms !== finding.entry.row.terms) return {};
      const { outcome, final } = finding;
      const stage = final ? (unsealed ? STAGE.settled : STAGE.final) : STAGE.open;
      const { state, blockNumber } = outcome;
      const found_at = current.row.found_at ?? Date.now();
      return { state, stage, outcome: JSON.stringify(outcome), block_number: blockNumber, problem: null, found_at };
    }
  }
}

async function apply({ rowKey, hooks }: OutboxContext, tx: Tx, finding: Finding, before: Entry): Promise<Entry> {
  const columns = columnsFor(finding, before, rowKey.available());
  if (Object.entries(columns).every(([name, value]) => before.row[name as keyof EntryRow] === value)) return before;
  const after = await updateEntry(tx, before, columns);
  const { hash } = after.outcome ?? {};
  if (hash && !after.terms.attempts.some((attempt) => attempt.hash === hash)) await indexHash(tx, hash, after.id);
  const authentic = isAuthentic(rowKey, before.row);
  await hooks.changed(tx, { before, after, authentic });
  if (after.stage !== STAGE.settled) return after;
  // An edited row ends like any other, but releases nothing.
  if (authentic) await hooks.settle(tx, after);
  else if (rowKey.available()) tx.afterCommit(() => hooks.fault(new IntegrityError("outbox", after.id), after));
  else return updateEntry(tx, after, { stage: STAGE.final });
  return after;
}

function commit(context: OutboxContext, findings: readonly Finding[], also?: (tx: Tx) => void): Promise<void> {
  return context.store.transaction(async (tx) => {
    await tx.lock(locks.wallet((findings[0] as Finding).entry.wallet));
    const ids = findings.map(({ entry }) => entry.id);
    const rows = await outboxDb(tx).selectFrom("outbox").selectAll().where("id", "in", ids).execute();
    const entries = new Map(rows.map((row) => [row.id, toEntry(row)]));
    for (const finding of findings) {
      const current = entries.get(finding.entry.id);
      if (current) entries.set(current.id, await apply(context, tx, finding, current));
    }
    also?.(tx);
  });
}

/** Stores findings of one wallet, several to a transaction. One that a hook refuses does not hold back the rest. */
export async function record(
  context: OutboxContext,
  findings: readonly Finding[],
  also?: (tx: Tx) => void,
): Promise<void> {
  for (let at = 0; at < findings.length; at += CHUNK) {
    const chunk = findings.slice(at, at + CHUNK);
    try {
      await commit(context, chunk, also);
    } catch (error) {
      if (!(error instanceof IntegrityError)) throw error;
      if (chunk.length === 1) context.hooks.fault(error, chunk[0]?.entry);
      else for (const finding of chunk) await record(context, [finding], also);
    }
  }
}
