import { setTimeout as sleep } from "node:timers/promises";
import type { Devnet } from "@clavion/devnet";
import { parseGwei, toHex } from "viem";
import type { Fault, RpcCall } from "../support/rpc-proxy.js";

export type Random = ReturnType<typeof seeded>;
export type Tally = (what: string) => void;

/** A linear congruential generator: each source of faults has its own, so that one's draws don't shift another's. */
export function seeded(seed: number) {
  let state = Math.imul(seed, 0x9e3779b1);
  const next = () => {
    state = Math.imul(state, 1_664_525) + 1_013_904_223;
    return (state >>> 0) / 2 ** 32;
  };
  const between = (low: number, high: number) => low + Math.floor(next() * (high - low + 1));
  return {
    between,
    chance: (odds: number) => next() < odds,
    pick: <T>(items: readonly T[]) => items[between(0, items.length - 1)],
  };
}

/** A provider that drops requests and replies, rate limits, and lies about nonces and receipts. */
export function badProvider(random: Random, tally: Tally): (call: RpcCall) => Fault | undefined {
  const shifted = (by: number) => ({ rewrite: (nonce: string) => toHex(Math.max(0, Number(nonce) + by)) });
  return ({ method }) => {
    const sending = method === "eth_sendRawTransaction";
    const counting = method === "eth_getTransactionCount";
    const faults: [string, number, Fault][] = [
      ["dropped requests", sending ? 0.1 : 0.01, "drop_request"],
      ["dropped replies", sending ? 0.1 : 0.01, "drop_reply"],
      ["rate limits", 0.003, { status: 429, headers: random.chance(0.3) ? { "retry-after": "1" } : {} }],
      ["stale nonces", counting ? 0.1 : 0, shifted(-random.between(1, 5))],
      ["inflated nonces", counting ? 0.03 : 0, shifted(random.between(1, 3))],
      ["hidden receipts", method === "eth_getTransactionReceipt" ? 0.05 : 0, { result: null }],
      ["swallowed transactions", sending ? 0.02 : 0, { result: toHex(0, { size: 32 }) }],
    ];
    const [name, , fault] = faults.find(([, odds]) => random.chance(odds)) ?? [];
    if (name) tally(name);
    return fault;
  };
}

const BLOCK_MS = 200;
/** Less than the run's confirmation depth. */
export const MAX_REORG = 4;

/** Mines five blocks a second, with fee spikes, evictions, reorgs and a rival signer until `calm()`. */
export function badChain({ rpc }: Devnet, options: { random: Random; tally: Tally; rivals: readonly object[] }) {
  const { random, tally } = options;
  let [stormy, running] = [true, true];
  let spike = { gwei: 1, blocks: 0 };
  let sinceReorg = 0;

  async function evict() {
    const pool = await rpc<Record<string, Record<string, Record<string, { hash: string }>>>>("txpool_content");
    const waiting = Object.values(pool).flatMap((senders) => Object.values(senders).flatMap(Object.values));
    for (const { hash } of waiting.filter(() => random.chance(0.5))) {
      if (await rpc("anvil_dropTransaction", [hash])) tally("evictions");
    }
  }

  async function takeNonce() {
    const account = random.pick(options.rivals);
    const nonce = Number(await rpc("eth_getTransactionCount", [account.address, "latest"]));
    const fees = { gas: 21_000n, maxFeePerGas: parseGwei("2000"), maxPriorityFeePerGas: parseGwei("3") };
    const raw = await account.signTransaction({ chainId: 8453, nonce, to: account.address, ...fees });
    await rpc("eth_sendRawTransaction", [raw]).then(
      () => tally("nonces taken by another program"),
      () => {},
    );
  }

  async function disturb() {
    if (spike.blocks < -10 && random.chance(0.06)) {
      spike = { gwei: random.pick([5, 10, 20, 60, 400]), blocks: random.between(10, 50) };
      tally("fee spikes");
    }
    if (random.chance(0.25)) await evict();
    if (random.chance(0.02)) await takeNonce();
    if (sinceReorg > MAX_REORG && random.chance(0.08)) {
      await rpc("anvil_reorg", [random.between(1, MAX_REORG), []]);
      sinceReorg = 0;
      tally("reorgs");
    }
  }

  const mining = (async () => {
    await rpc("evm_setAutomine", [false]);
    while (running) {
      if (stormy) await disturb();
      const baseFee = () =>
        rpc("anvil_setNextBlockBaseFeePerGas", [
          toHex(parseGwei(stormy && spike.blocks > 0 ? String(spike.gwei) : "1")),
        ]);
      await baseFee();
      await rpc("evm_mine");
      await baseFee();
      spike.blocks -= 1;
      sinceReorg += 1;
      await sleep(BLOCK_MS);
    }
  })();

  return {
    calm() {
      stormy = false;
    },
    stop() {
      running = false;
      return mining;
    },
  };
}
