import { setImmediate as nextTurn } from "node:timers/promises";
import { type Reader, tables } from "@clavion/store";
import { ClavionError } from "@clavion/types/internal";
import {
  type AuditFault,
  type AuditReport,
  type ChainHead,
  type Checkpoint,
  checkpointSchema,
} from "@clavion/types/internal/api/audit";
import { countEvents, GENESIS, readHeads } from "./chain.js";
import { checkpointRow, hashCheckpoint, lastCheckpoint, signatureChecker } from "./checkpoints.js";
import { type HashFinder, hashFinder } from "./pages.js";
import type { CheckpointRow, Tables } from "./schema.js";
import { describeChain, lengthOf, verifyChains } from "./verify-chains.js";

const PAGE = 100;

interface Options {
  /** The checkpoint key, from the unsealed vault. Never from the database, where anyone who edits the log can put theirs. */
  readonly publicKey?: string | undefined;
  /** A checkpoint that was kept outside the database. Without `publicKey`, its key is the trusted one. */
  readonly checkpoint?: Checkpoint | undefined;
  readonly onProgress?: (done: number, total: number) => void;
}

/** What the comparisons with checkpoints share. */
interface Comparison {
  /** Per chain, the last event that a checkpoint has been found to match. */
  readonly covered: Map<string, number>;
  readonly hashAt: HashFinder;
}

function parseHeads(row: CheckpointRow): ChainHead[] | undefined {
  try {
    return checkpointSchema.shape.heads.parse(JSON.parse(row.heads));
  } catch {
    return undefined;
  }
}

/** The chains are known to be unbroken, so a head that matches vouches for all that came before it. */
async function compareHeads(
  reader: Reader,
  heads: readonly ChainHead[],
  { covered, hashAt, witness }: Comparison & { witness: string },
): Promise<AuditFault | undefined> {
  for (const { chain, seq, hash } of heads) {
    const found = await hashAt(chain, seq);
    const sound = covered.get(chain) ?? 0;
    if (found === undefined) {
      const kept = await lengthOf(reader, chain);
      if (kept >= seq) {
        const message = `Event number ${seq} in ${describeChain(chain)}, which ${witness} saw, is missing from the index of packed events.`;
        return { kind: "edited", chain, seq, message };
      }
      const message = `Events from number ${kept + 1} in ${describeChain(chain)} were removed: ${witness} saw ${seq}, and ${kept} are left.`;
      return { kind: "cut_off", chain, seq: kept + 1, message };
    }
    if (found !== hash) {
      const first = Math.min(sound + 1, seq);
      const which = first === seq ? `Event number ${seq}` : `An event from number ${first} to ${seq}`;
      const message = `${which} in ${describeChain(chain)} was changed and the hashes computed again: ${witness} saw another history.`;
      return { kind: "rewritten", chain, seq: first, message };
    }
    covered.set(chain, Math.max(sound, seq));
  }
  return undefined;
}

async function verifyCheckpoints(
  reader: Reader,
  {
    through,
    comparison,
    isSigned,
  }: { through: number; comparison: Comparison; isSigned?: ((row: CheckpointRow) => boolean) | undefined },
): Promise<AuditFault | undefined> {
  const query = tables<Tables>(reader).selectFrom("audit_checkpoints").selectAll().orderBy("number").limit(PAGE);
  let last = { number: 0, hash: GENESIS };
  while (last.number < through) {
    const page = await query.where("number", ">", last.number).where("number", "<=", through).execute();
    for (const row of page.length > 0 ? page : [undefined]) {
      if (row?.number !== last.number + 1)
        return { kind: "checkpoint", message: `Checkpoint ${last.number + 1} was removed.` };
      const heads = parseHeads(row);
      if (!heads || isSigned?.(row) === false) {
        return {
          kind: "checkpoint",
          message: `Checkpoint ${row.number} was edited or forged: the vault did not sign it.`,
        };
      }
      if (row.prev !== last.hash)
        return { kind: "checkpoint", message: `Checkpoint ${last.number} was replaced by another.` };
      const fault = await compareHeads(reader, heads, { ...comparison, witness: `checkpoint ${row.number}` });
      if (fault) return fault;
      last = { number: row.number, hash: hashCheckpoint(row) };
    }
    await nextTurn();
  }
  return undefined;
}

async function compareExported(
  reader: Reader,
  checkpoint: Checkpoint,
  comparison: Comparison,
): Promise<AuditFault | undefined> {
  const fault = await compareHeads(reader, checkpoint.heads, { ...comparison, witness: "the exported checkpoint" });
  if (fault) return fault;
  const query = tables<Tables>(reader).selectFrom("audit_checkpoints").select("signature");
  const stored = await query.where("number", "=", checkpoint.number).executeTakeFirst();
  if (stored?.signature === checkpoint.signature) return undefined;
  const message = `Checkpoint ${checkpoint.number}, the exported one, is gone from the database, which was rolled back or cut off.`;
  return { kind: "cut_off", message };
}

function keyFault(checkpoint: Checkpoint, publicKey: string | undefined): AuditFault | undefined {
  if (!signatureChecker(checkpoint.publicKey)(checkpointRow(checkpoint))) {
    throw new ClavionError(
      "bad_request",
      "The exported checkpoint does not match its own signature. Use an unchanged copy.",
    );
  }
  if (publicKey === undefined || publicKey === checkpoint.publicKey) return undefined;
  const message =
    "The exported checkpoint was signed by another vault: it is from another installation, or this database was replaced.";
  return { kind: "checkpoint", message };
}

/** Checks the log as it stood when the call began, in linear time and flat memory, and reports the first fault. */
export async function verifyAudit(
  reader: Reader,
  { publicKey, checkpoint, onProgress }: Options = {},
): Promise<AuditReport> {
  const trustedKey = publicKey ?? checkpoint?.publicKey;
  const isSigned = trustedKey === undefined ? undefined : signatureChecker(trustedKey);
  // Checkpoints are counted first, so that none of them speaks of events beyond the heads.
  const checkpoints = (await lastCheckpoint(reader))?.number ?? 0;
  const heads = await readHeads(reader);
  const events = countEvents(heads);
  const comparison: Comparison = { covered: new Map(), hashAt: hashFinder(reader) };

  const fault =
    (checkpoint && keyFault(checkpoint, publicKey)) ??
    (await verifyChains(reader, heads, (done) => onProgress?.(done, events))) ??
    (await verifyCheckpoints(reader, { through: checkpoints, comparison, isSigned })) ??
    (checkpoint && (await compareExported(reader, checkpoint, comparison)));

  const signedEvents = isSigned ? [...comparison.covered.values()].reduce((sum, count) => sum + count, 0) : 0;
  const counts = { events, chains: heads.length, checkpoints, signedEvents, signaturesChecked: isSigned !== undefined };
  return fault ? { ok: false, ...counts, fault } : { ok: true, ...counts };
}
