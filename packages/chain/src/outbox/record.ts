import { type Batches, createBatches, IntegrityError, locks, readAhead, type Tx } from "@clavion/store";
import type { Hex } from "@clavion/types/internal";
import type { OutboxContext } from "./context.js";
import {
  type Entry,
  entryRead,
  findEntry,
  indexHash,
  isAuthentic,
  isNewerThanSent,
  laneKey,
  type Outcome,
  updateEntry,
} from "./entry.js";
import { type EntryRow, STAGE } from "./tables.js";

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
      if (current.outcome) return {};
      // A slow reply may come after a later signature was taken.
      if (finding.hash !== current.sentHash && !isNewerThanSent(current, finding.hash)) return {};
      return { state: "broadcast", sent_hash: finding.hash, problem: null };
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

async function apply({ rowKey, hooks }: OutboxContext, tx: Tx, finding: Finding, at: number): Promise<void> {
  const before = await findEntry(tx, finding.entry.id);
  if (!before) return;
  const columns = columnsFor(finding, before, rowKey.available());
  if (Object.entries(columns).every(([name, value]) => before.row[name as keyof EntryRow] === value)) return;
  const after = updateEntry(tx, before, columns);
  const { hash } = after.outcome ?? {};
  if (hash && !after.terms.attempts.some((attempt) => attempt.hash === hash)) indexHash(tx, hash, after.id);
  const authentic = isAuthentic(rowKey, before.row);
  await hooks.changed(tx, { before, after, authentic, at });
  if (after.stage !== STAGE.settled) return;
  // An edited row ends like any other, but releases nothing.
  if (authentic) await hooks.settle(tx, after, at);
  else if (rowKey.available()) tx.afterCommit(() => hooks.fault(new IntegrityError("outbox", after.id), after));
  else updateEntry(tx, after, { stage: STAGE.final });
}

interface Entered {
  readonly finding: Finding;
  /** Runs once for the lane, in the transaction that stores it. */
  readonly also: ((tx: Tx) => void) | undefined;
}

function openBatches(context: OutboxContext): Batches<Entered, void> {
  const { store, hooks, clock } = context;
  return createBatches(store, {
    most: CHUNK,
    async open(tx, items: readonly Entered[]) {
      const reads = items.map(({ finding: { entry, kind } }) => [
        entryRead(entry.id),
        ...(hooks.readsToChange?.(entry, kind === "mined") ?? []),
      ]);
      const { wallet } = (items[0] as Entered).finding.entry;
      await Promise.all([tx.lock(locks.wallet(wallet)), readAhead(tx, ...reads)]);
      items.find(({ also }) => also)?.also?.(tx);
      return clock();
    },
    work: (tx, { finding }, at) => apply(context, tx, finding, at),
  });
}

const batches = new WeakMap<OutboxContext, Batches<Entered, void>>();

/** Stores findings, those of a lane that wait together in one transaction. One that a hook refuses holds back no other. */
export async function record(
  context: OutboxContext,
  findings: readonly Finding[],
  also?: (tx: Tx) => void,
): Promise<void> {
  const batch = batches.get(context) ?? openBatches(context);
  batches.set(context, batch);
  const results = await Promise.allSettled(
    findings.map((finding) => batch.run(laneKey(finding.entry), { finding, also })),
  );
  for (const [index, result] of results.entries()) {
    if (result.status === "fulfilled") continue;
    if (!(result.reason instanceof IntegrityError)) throw result.reason;
    context.hooks.fault(result.reason, findings[index]?.entry);
  }
}
