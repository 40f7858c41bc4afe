import type { OutboxContext } from "./context.js";
import { outboxDb } from "./tables.js";

const LEASE_MS = 10_000;

export interface Leases {
  /** Zero if this node tracks the lane; else how long until it is worth asking again. */
  claim(lane: string): Promise<number>;
  release(): Promise<void>;
}

/**
 * Lets one node at a time track a lane. It saves calls and nothing more: every write re-reads its entry under the
 * wallet's lock, so two trackers at once (after a pause, or with skewed clocks) do no harm.
 */
export function createLeases({ store, rowKey, timing }: OutboxContext): Leases {
  const owner = crypto.randomUUID();
  const leaseMs = timing?.leaseMs ?? LEASE_MS;
  const renewAt = new Map<string, number>();
  return {
    async claim(lane) {
      const now = Date.now();
      // A SQLite folder has one daemon.
      if (store.dialect === "sqlite" || now < (renewAt.get(lane) ?? 0)) return 0;
      renewAt.delete(lane);
      const canSign = Number(rowKey.available());
      const held = await outboxDb(store)
        .selectFrom("outbox_leases")
        .selectAll()
        .where("lane", "=", lane)
        .executeTakeFirst();
      // An unsealed node takes over from a sealed one, which can't speed up, cancel or settle.
      if (held && held.owner !== owner && held.expires_at > now && held.can_sign >= canSign) {
        return Math.min(held.expires_at - now + 1, leaseMs / 2);
      }
      const mine = { owner, can_sign: canSign, expires_at: now + leaseMs };
      const won = await store.transaction((tx) =>
        outboxDb(tx)
          .insertInto("outbox_leases")
          .values({ lane, ...mine })
          .onConflict((conflict) =>
            conflict
              .column("lane")
              .doUpdateSet(mine)
              .where("outbox_leases.expires_at", "=", held?.expires_at ?? 0),
          )
          .returning("lane")
          .executeTakeFirst(),
      );
      if (!won) return leaseMs / 2;
      renewAt.set(lane, now + leaseMs / 3);
      return 0;
    },
    async release() {
      if (renewAt.size === 0) return;
      renewAt.clear();
      await store.transaction((tx) => outboxDb(tx).deleteFrom("outbox_leases").where("owner", "=", owner).execute());
    },
  };
}
