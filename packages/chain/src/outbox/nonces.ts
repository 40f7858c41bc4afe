import type { Tx } from "@clavion/store";
import { type Nonces, readNonce } from "../account.js";
import type { Chain } from "../chain.js";
import type { OutboxContext } from "./context.js";
import { assertAuthentic, type Lane, laneKey } from "./entry.js";
import { highestRow } from "./queries.js";

type Mined = Pick<Nonces, "mined">;

export interface NonceCounter {
  /** Before the signing transaction: asks again if the provider's count would move our counter. Otherwise it is free. */
  confirmNonces(claim: Lane & Mined): Promise<Mined>;
  /** Under the wallet's lock. Our own counter, or the confirmed mined count if another program has passed it. */
  nextNonce(tx: Tx, claim: Lane & Mined): Promise<number>;
  /** Once an entry with this nonce is committed. */
  noteNonce(lane: Lane & { nonce: number }): void;
}

/** The lowest mined count that any provider gives. */
async function recheck(chain: Chain, lane: Lane): Promise<number> {
  const answers = await Promise.allSettled(
    chain.providers.map((provider) => readNonce(provider, lane.wallet, "latest")),
  );
  const counts = answers.flatMap((answer) => (answer.status === "fulfilled" ? [answer.value] : []));
  if (counts.length === 0) throw (answers[0] as PromiseRejectedResult).reason;
  return Math.min(...counts);
}

export function createNonceCounter({ store, chains, rowKey }: OutboxContext): NonceCounter {
  // Only a lower bound that saves a query: the counter itself is the highest nonce in the database.
  const reached = new Map<string, number>();
  return {
    async confirmNonces(claim) {
      const { mined } = claim;
      if (mined <= (reached.get(laneKey(claim)) ?? 0)) return { mined };
      const counter = ((await highestRow(store, claim))?.nonce ?? -1) + 1;
      if (mined <= counter) return { mined };
      return { mined: Math.min(mined, await recheck(chains.get(claim.chainId), claim)) };
    },
    noteNonce: (lane) => void reached.set(laneKey(lane), lane.nonce + 1),
    async nextNonce(tx, claim) {
      const highest = await highestRow(tx, claim);
      if (!highest) return claim.mined;
      assertAuthentic(rowKey, highest);
      return Math.max(highest.nonce + 1, claim.mined);
    },
  };
}
