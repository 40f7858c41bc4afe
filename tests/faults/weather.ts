import { setTimeout as sleep } from "node:timers/promises";
import type { Devnet } from "@clavion/devnet";
import { keccak256, parseGwei, toHex } from "viem";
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

const THROTTLING_TURN_MS = 25_000;

/**
 * One of two providers that drop requests and replies, rate limit, and lie about nonces and receipts. They take turns
 * to rate limit: a daemon paces a URL for 20 s after a 429, and with both always paced it would set the run's speed.
 */
export function badProvider(random: Random, tally: Tally, turn: number): (call: RpcCall) => Fault | undefined {
  const startedAt = Date.now();
  const shifted = (by: number) => ({ rewrite: (nonce: string) => toHex(Math.max(0, Number(nonce) + by)) });
  return ({ method }) => {
    const sending = method === "eth_sendRawTransaction";
    const counting = method === "eth_getTransactionCount";
    const throttling = Math.floor((Date.now() - startedAt) / THROTTLING_TURN_MS) % 2 === turn;
    tally("provider calls");
    const faults: [string, number, Fault][] = [
      ["dropped requests", sending ? 0.1 : 0.01, "drop_request"],
      ["dropped replies", sending ? 0.1 : 0.01, "drop_reply"],
      [
        "rate limits",
        throttling ? 0.006 : 0,
        { status: 429, headers: random.chance(0.3) ? { "retry-after": "1" } : {} },
      ],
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
  const rivalHashes = new Set<string>();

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
    rivalHashes.add(keccak256(raw));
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
      // anvil's clock goes back with its blocks, and hundreds of reorgs would leave it minutes behind.
      await rpc("evm_setTime", [Math.floor(Date.now() / 1000)]);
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
    rivalHashes,
    calm() {
      stormy = false;
    },
    async secondsBehind() {
      const { timestamp } = await rpc<{ timestamp: string }>("eth_getBlockByNumber", ["latest", false]);
      return Math.abs(Date.now() / 1000 - Number(timestamp));
    },
    stop() {
      running = false;
      return mining;
    },
  };
}
