import { createPublicKey, hash, verify } from "node:crypto";
import { type Reader, type Tx, tables } from "@clavion/store";
import { type Clock, canonicalJson } from "@clavion/types/internal";
import type { ChainHead, Checkpoint } from "@clavion/types/internal/api/audit";
import { GENESIS, readHeads } from "./chain.js";
import type { CheckpointRow, Tables } from "./schema.js";

/** An Ed25519 key, with hex output. */
export interface CheckpointKey {
  publicKey(): string;
  sign(message: Uint8Array): string;
}

export interface Checkpointer {
  /** Whether any chain has grown since this process last signed it. */
  due(reader: Reader): Promise<boolean>;
  /** Signs the heads that moved since this process last did, or with `whole` all of them, to be kept elsewhere. */
  sign(tx: Tx, options?: { whole: boolean }): Promise<Checkpoint>;
}

function signedBytes(row: Omit<CheckpointRow, "signature">): Buffer {
  return Buffer.from(["clavion/audit-checkpoint/1", row.number, row.at, row.prev, row.heads].join("\n"));
}

export function hashCheckpoint(row: CheckpointRow): string {
  return hash("sha256", signedBytes(row));
}

export function checkpointRow({ number, at, heads, prev, signature }: Checkpoint): CheckpointRow {
  return { number, at, heads: canonicalJson(heads), prev, signature };
}

export function signatureChecker(publicKey: string): (row: CheckpointRow) => boolean {
  const x = Buffer.from(publicKey, "hex").toString("base64url");
  const key = createPublicKey({ format: "jwk", key: { kty: "OKP", crv: "Ed25519", x } });
  return (row) => verify(null, signedBytes(row), key, Buffer.from(row.signature, "hex"));
}

export function lastCheckpoint(reader: Reader): Promise<CheckpointRow | undefined> {
  const query = tables<Tables>(reader).selectFrom("audit_checkpoints").selectAll();
  return query.orderBy("number", "desc").limit(1).executeTakeFirst();
}

export function createCheckpointer({ key, clock }: { key: CheckpointKey; clock: Clock }): Checkpointer {
  const signed = new Map<string, string>();
  let own: CheckpointRow | undefined;
  const moved = (head: ChainHead): boolean => signed.get(head.chain) !== head.hash;

  return {
    due: async (reader) => (await readHeads(reader)).some(moved),

    async sign(tx, options) {
      await tx.lock("audit:checkpoints");
      const stored = await lastCheckpoint(tx);
      // If checkpoints were deleted under a running daemon, carrying on from its own leaves a gap that stays visible.
      const last = own && own.number >= (stored?.number ?? 0) ? own : stored;
      const heads = (await readHeads(tx)).filter((head) => options?.whole || moved(head));
      const place = {
        number: (last?.number ?? 0) + 1,
        at: Math.trunc(clock()),
        prev: last ? hashCheckpoint(last) : GENESIS,
      };
      const content = { ...place, heads: canonicalJson(heads) };
      const row = { ...content, signature: key.sign(signedBytes(content)) };
      const publicKey = key.publicKey();
      await tables<Tables>(tx).insertInto("audit_checkpoints").values(row).execute();
      tx.afterCommit(() => {
        own = row;
        for (const head of heads) signed.set(head.chain, head.hash);
      });
      return { ...place, heads, publicKey, signature: row.signature };
    },
  };
}
