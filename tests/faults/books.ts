// The fault run's judge: what the chain shows, held against the ledger, the grants' meters and what callers were told.
import { setTimeout as sleep } from "node:timers/promises";
import { parseAmount } from "@clavion/types";
import { toHex } from "viem";
import { expect } from "vitest";
import { callRpc } from "../support/rpc-caller.js";
import type { World } from "../support/world.js";
import { ENTRANCES } from "./asking.js";
import { operate } from "./scene.js";

const BLOCKS_AT_ONCE = 20;
const UNKNOWN_BATCH = 5730;

export const sum = (values: bigint[]) => values.reduce((a, b) => a + b, 0n);
export const isTransaction = ({ action }) => !["x402", "permit", "eip3009", "sign_in"].includes(action);

export async function readLedger(world: World) {
  const intents = [];
  for (let cursor = ""; cursor !== undefined; ) {
    const page = await operate(world, "GET", `/v1/intents?limit=200${cursor && `&cursor=${cursor}`}`);
    intents.push(...page.intents);
    cursor = page.nextCursor;
  }
  return intents;
}

/** Waits until the outbox is empty and every intent is final, or the time is up. */
export async function untilSettled(world: World, patienceMs: number) {
  const until = Date.now() + patienceMs;
  async function waitFor(isDone) {
    while (Date.now() < until && !(await isDone())) await sleep(500);
  }
  const isOutboxEmpty = async () => (await operate(world, "GET", "/v1/outbox?limit=1")).entries.length === 0;
  await waitFor(isOutboxEmpty);
  for (const { ref } of (await readLedger(world)).filter(({ final }) => !final)) {
    await waitFor(async () => (await operate(world, "GET", `/v1/intents/${ref}`)).final);
  }
  await waitFor(isOutboxEmpty);
}

/** Every mined transaction, with its outcome, fee and events, straight from the node. */
export async function readChain({ rpc }) {
  async function readBlock(number: number) {
    const { transactions } = await rpc("eth_getBlockByNumber", [toHex(number), true]);
    const receipts = transactions.length > 0 ? await rpc("eth_getBlockReceipts", [toHex(number)]) : [];
    return receipts.map(({ gasUsed, effectiveGasPrice, status, logs }, index) => {
      const { hash, from, to, value, input, nonce } = transactions[index];
      const fee = BigInt(gasUsed) * BigInt(effectiveGasPrice);
      return {
        hash,
        from,
        to,
        value,
        input,
        logs,
        fee,
        block: number,
        nonce: Number(nonce),
        succeeded: status === "0x1",
      };
    });
  }
  const head = Number(await rpc("eth_blockNumber"));
  const all = [];
  for (let first = 1; first <= head; first += BLOCKS_AT_ONCE) {
    const numbers = Array.from({ length: Math.min(BLOCKS_AT_ONCE, head - first + 1) }, (_, index) => first + index);
    all.push(...(await Promise.all(numbers.map(readBlock))).flat());
  }
  const bySender = new Map();
  for (const mined of all) {
    if (!bySender.has(mined.from)) bySender.set(mined.from, []);
    bySender.get(mined.from).push(mined);
  }
  return { all, head, sentBy: (address: string) => bySender.get(address.toLowerCase()) ?? [] };
}

/**
 * Each wish was mined once at most, and then both the ledger and its caller say so. No other intent is confirmed.
 * Gives those that were made, each with its transaction as `mined`.
 */
export async function checkWishes(world: World, wishes, { ledger, chain, check }) {
  const confirmed = ledger.filter((view) => isTransaction(view) && view.state === "confirmed");
  const confirmedIds = new Set(confirmed.map(({ id }) => id));
  const unclaimed = new Map(confirmed.map((view) => [view.txHash, view]));
  await check("Confirmed intents that share a transaction", () => {
    expect(confirmed.filter((view) => unclaimed.get(view.txHash) !== view)).toEqual([]);
  });

  const made = [];
  for (const wish of wishes) {
    const mined = chain.sentBy(wish.wallet).filter((sent) => sent.succeeded && wish.isOwn(sent));
    const views = mined.map(({ hash }) => unclaimed.get(hash));
    for (const { hash } of mined) unclaimed.delete(hash);
    if (mined.length > 0) made.push({ ...wish, mined: mined[0], amount: wish.amount ?? wish.amountIn(mined[0]) });

    async function read(method: string, param: string) {
      const { result, error } = await callRpc(world, method, [param], { token: wish.token });
      if (error && error.code !== UNKNOWN_BATCH) throw new Error(`${method} failed: ${error.message}`);
      return result;
    }
    async function holds() {
      const { replies, entrance, action, toBeDeclined } = wish;
      expect(mined.length, "times paid").toBeLessThanOrEqual(toBeDeclined ? 0 : 1);
      expect(views, "the ledger").toMatchObject(mined.map(() => ({ action })));
      const believes = await ENTRANCES[entrance].believes(wish, { read, isConfirmed: (id) => confirmedIds.has(id) });
      expect(believes, "its caller believes that it has paid").toBe(mined.length > 0);
      expect(
        replies.filter(({ status, body }) => status >= 500 || status === 400 || body.error?.code === -32602),
      ).toEqual([]);
      expect(new Set(replies.map(({ body }) => body.signedTx).filter(Boolean)).size, "signatures").toBeLessThan(2);
    }
    await check(`${wish.action} ${wish.intent?.id ?? wish.key} by ${wish.entrance}`, holds, { wish, mined, views });
  }
  for (const view of unclaimed.values()) {
    await check(`Intent ${view.id}`, () => expect.fail("It is confirmed, but the chain shows no such wish made"), view);
  }
  return made;
}

/** Each wallet sent nothing but what the ledger has, for the fees that it says. Just those were charged to its grants. */
export async function checkFees(wallets, grants, { ledger, chain, rivalHashes, check }) {
  for (const { address } of wallets) {
    const booked = ledger.filter((view) => view.wallet === address && isTransaction(view) && view.txHash);
    const sent = new Map(chain.sentBy(address).map((mined) => [mined.hash, mined]));
    let owed = 0n;
    for (const view of booked) {
      const hashes = [...new Set([view, ...(view.steps ?? [])].map(({ txHash }) => txHash))];
      // An intent that lost its nonce to the rival names that transaction, and pays nothing for it.
      const own = hashes.filter((hash) => sent.has(hash) && !rivalHashes.has(hash)).map((hash) => sent.get(hash));
      const holds = () => expect(BigInt(view.receipt?.feeWei ?? 0)).toBe(sum(own.map(({ fee }) => fee)));
      await check(`The fee of intent ${view.id}`, holds, { view, own });
      for (const { hash } of own) sent.delete(hash);
      // No grant pays for an operator's own, or for taking back an allowance.
      const takeBacks = view.steps?.filter(({ description }) => description.startsWith("Take back")) ?? [];
      const chargeable = own.filter(({ hash }) => !takeBacks.some(({ txHash }) => txHash === hash));
      if (!view.summary.byOperator) owed += sum(chargeable.map(({ fee }) => fee));
    }
    // What belongs to no intent fills a gap or is the rival's, and must move nothing.
    const strays = [...sent.values()].filter(
      ({ from, to, value, input }) => to !== from || value !== "0x0" || input !== "0x",
    );
    await check(`Transactions of ${address} that belong to no intent`, () => expect(strays.length).toBe(0), strays);

    const meters = grants.filter(({ wallet }) => wallet.address === address).map(({ meters }) => meters.at(-1));
    await check(`The fees charged to the grants of ${address}`, () => {
      const charged = sum(meters.map(({ used }) => parseAmount(used, 18)));
      expect(charged).toBe(owed);
    });
  }
}

/** Each grant's meter equals what was paid under it, and is within its limit. */
export async function checkMeters(grants, paid, { check }) {
  for (const { id, client, wallet, asset, meters } of grants) {
    const own = paid.filter(({ grant }) => grant === id);
    const holds = () => {
      const used = parseAmount(meters[0].used, asset.decimals);
      expect(used).toBe(sum(own.map(({ amount }) => amount)));
      expect(used).toBeLessThanOrEqual(parseAmount(meters[0].limit, asset.decimals));
    };
    const facts = own.map(({ key, amount, mined }) => ({ key, amount, hash: mined?.hash }));
    await check(`The ${asset.symbol} grant ${id} of ${client.name} on ${wallet.address}`, holds, facts);
  }
}

/** No kill or lost reply leaves a mined transaction of the daemon's without an earlier event for its sending. */
export function checkBroadcasts(auditLog: string) {
  const sent = new Set();
  const mined = [];
  for (const line of auditLog.trim().split("\n")) {
    const { event, chain, data } = JSON.parse(line);
    const nonce = `${chain} ${data?.nonce}`;
    if (event === "tx_broadcast") sent.add(nonce);
    if (/^tx_(confirmed|reverted|replaced)$/.test(event) && data.by !== "another_program") {
      mined.push({ nonce, wasSent: sent.has(nonce) });
    }
  }
  expect(mined.length).toBeGreaterThan(0);
  expect(mined.filter(({ wasSent }) => !wasSent)).toEqual([]);
}
