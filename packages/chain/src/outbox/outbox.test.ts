import { createHmac } from "node:crypto";
import { type Devnet, startDevnet } from "@clavion/devnet";
import { IntegrityError, locks } from "@clavion/store";
import { toAddress } from "@clavion/types/internal";
import { keccak256, parseEther, parseGwei, toHex } from "viem";
import { generatePrivateKey, privateKeyToAccount } from "viem/accounts";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { startRpcProxy } from "../../../../tests/support/rpc-proxy.js";
import { watchStatements } from "../../../../tests/support/statements.js";
import { DIALECTS, freshLocation, openTestStoreAt } from "../../../../tests/support/stores.js";
import { createChains, createOutbox, entryOfHash, findEntry, migrations, promised, readNonces } from "../index.js";
import { outboxDb } from "./tables.js";

// What needs a lying provider, an edited row or a count of calls. tests/faults has the rest, through the daemon.
const FIELDS = { gas: 21_000n, maxFeePerGas: parseGwei("3"), maxPriorityFeePerGas: parseGwei("1") };
const OPERATOR = { id: "1", role: "operator", name: "operator" };
const until = (check) => vi.waitFor(check, { timeout: 40_000, interval: 25 });

let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
});
afterAll(() => devnet.stop());

async function pauseMining() {
  await devnet.rpc("evm_setAutomine", [false]);
  onTestFinished(() => devnet.rpc("evm_setAutomine", [true]));
}

async function setUp(dialect: string, { providers = 1, confirmations = 1, patienceMs = 300 } = {}) {
  const account = privateKeyToAccount(generatePrivateKey());
  const payee = privateKeyToAccount(generatePrivateKey()).address;
  const lane = { chainId: 8453, wallet: toAddress(account.address) };
  await devnet.fund(lane.wallet, { eth: "10" });
  const location = await freshLocation(dialect);
  const time = { skew: 0 };
  const seen = { states: [], settled: [], signed: [], faults: [] };
  const tag = (table, fields) =>
    createHmac("sha256", "key")
      .update(JSON.stringify([table, fields]))
      .digest("hex");

  async function startNode() {
    const proxies = await Promise.all(Array.from({ length: providers }, () => startRpcProxy(devnet.rpcUrl)));
    const urls = new Map([[8453, proxies.map(({ url }) => url)]]);
    const chains = createChains({ urls, confirmations: new Map([[8453, confirmations]]) });
    const store = await openTestStoreAt(location, migrations);
    const vault = { unsealed: true };
    const outbox = createOutbox({
      store,
      chains,
      clock: () => Date.now() + time.skew,
      timing: { patienceMs, doubtMs: 500, leaseMs: 1500 },
      rowKey: { available: () => vault.unsealed, tag, verify: (table, fields, given) => tag(table, fields) === given },
      hooks: {
        changed: async (tx, { after }) => tx.afterCommit(() => seen.states.push(after.state)),
        settle: async (tx, entry) => tx.afterCommit(() => seen.settled.push(entry.state)),
        mayBroadcast: async () => true,
        feeCaps: async () => ({ maxFeeWei: parseEther("0.1") }),
        async sign(tx, request) {
          tx.afterCommit(() => seen.signed.push(request));
          const raw = await account.signTransaction(request.transaction);
          return { raw, hash: keccak256(raw) };
        },
        fault: (error) => seen.faults.push(error),
      },
    });
    outbox.start();
    onTestFinished(async () => {
      await outbox.stop();
      chains.close();
      await Promise.all(proxies.map((proxy) => proxy.close()));
    });

    async function sign({ replaceable = true } = {}) {
      const nonces = await outbox.confirmNonces({ ...lane, ...(await readNonces(chains.get(8453), lane.wallet)) });
      const ref = crypto.randomUUID();
      await store.transaction(async (tx) => {
        await tx.lock(locks.wallet(lane.wallet));
        const nonce = await outbox.nextNonce(tx, { ...lane, ...nonces });
        const raw = await account.signTransaction({ chainId: 8453, nonce, to: payee, value: 1000n, ...FIELDS });
        await outbox.enqueue(tx, {
          ...{ ...lane, ref, nonce, raw, hash: keccak256(raw), fields: FIELDS, surchargeWei: 5n, replaceable },
          ...{
            deadline: Date.now() / 1000 + 600,
            holds: { asset: "ETH", amount: 1000n },
            maxFeeWei: parseEther("0.01"),
          },
        });
      });
      return ref;
    }
    async function pay() {
      const ref = await sign();
      expect(await outbox.send(ref)).toEqual({ broadcast: true });
      return ref;
    }
    const entry = (ref) => findEntry(store, ref);
    const edit = (ref, columns) =>
      store.transaction((tx) => outboxDb(tx).updateTable("outbox").set(columns).where("id", "=", ref).execute());
    return { outbox, store, vault, proxies, proxy: proxies[0], sign, pay, entry, edit };
  }

  async function sendElsewhere(transaction) {
    const fees = { gas: 21_000n, maxFeePerGas: parseGwei("20"), maxPriorityFeePerGas: parseGwei("10") };
    const unsigned = {
      chainId: 8453,
      nonce: 0,
      to: account.address,
      ...(transaction.gasPrice ? { gas: 21_000n } : fees),
    };
    return devnet.rpc("eth_sendRawTransaction", [await account.signTransaction({ ...unsigned, ...transaction })]);
  }
  const paid = () => devnet.balanceOf("ETH", payee);
  return { ...(await startNode()), startNode, time, lane, payee, seen, paid, sendElsewhere };
}

const lie = (answers) => (call) => (call.method in answers ? { result: answers[call.method] } : undefined);
const passes = (proxy, count) => {
  const from = proxy.count("eth_blockNumber");
  return until(() => expect(proxy.count("eth_blockNumber")).toBeGreaterThanOrEqual(from + count));
};

describe.each(DIALECTS)("the outbox on %s", (dialect) => {
  it("gives concurrent payers one nonce each, and counts what they promised", async () => {
    const { pay, store, lane, seen, paid } = await setUp(dialect);
    await pauseMining();
    await Promise.all(Array.from({ length: 20 }, pay));
    const each = 1000n + 21_000n * FIELDS.maxFeePerGas + 5n;
    expect(await promised(store, { ...lane, minedNonce: 0 })).toEqual(new Map([["ETH", 20n * each]]));
    expect(await promised(store, { ...lane, minedNonce: 15 })).toEqual(new Map([["ETH", 5n * each]]));
    await devnet.rpc("evm_mine");
    await until(() => expect(seen.settled).toEqual(Array(20).fill("confirmed")));
    expect(await paid()).toBe(20_000n);
    // A balance read before they were mined does not reflect them, final or not.
    expect(await promised(store, { ...lane, minedNonce: 15 })).toEqual(new Map([["ETH", 5n * each]]));
    expect(await promised(store, { ...lane, minedNonce: 20 })).toEqual(new Map());
    // A stale count must not bring the wallet's whole history back.
    await store.transaction((tx) => outboxDb(tx).updateTable("outbox").set({ found_at: 1 }).execute());
    expect(await promised(store, { ...lane, minedNonce: 0 })).toEqual(new Map());
  });

  it("still doubts a provider's count after payments that shared a transaction were rolled back", async () => {
    const { outbox, store, lane } = await setUp(dialect);
    const failing = store.transaction(async (tx) => {
      await tx.lock(locks.wallet(lane.wallet));
      for (const hash of ["0x01", "0x02", "0x03"]) {
        const nonce = await outbox.nextNonce(tx, { ...lane, mined: 0 });
        const signed = { ref: crypto.randomUUID(), nonce, raw: hash, hash, fields: FIELDS, surchargeWei: 0n };
        const terms = { deadline: 0, holds: { asset: "ETH", amount: 0n }, maxFeeWei: 0n, replaceable: true };
        await outbox.enqueue(tx, { ...lane, ...signed, ...terms });
      }
      throw new Error("The disk is full");
    });
    await expect(failing).rejects.toThrow("The disk is full");
    expect(await outbox.confirmNonces({ ...lane, mined: 2 })).toEqual({ mined: 0 });
  });

  it("signs nothing from an edited row, and releases nothing for it", async () => {
    const { pay, sign, entry, edit, outbox, seen } = await setUp(dialect);
    await pauseMining();
    const ref = await pay();
    await edit(ref, { terms: JSON.stringify({ ...(await entry(ref)).terms, deadline: 1 }) });
    await until(() => expect(seen.faults.at(-1)).toBeInstanceOf(IntegrityError));
    await expect(outbox.speedUp(ref, OPERATOR)).rejects.toBeInstanceOf(IntegrityError);
    await expect(sign()).rejects.toBeInstanceOf(IntegrityError);
    await devnet.rpc("evm_mine");
    await until(async () => expect(await entry(ref)).toMatchObject({ state: "confirmed", stage: 2 }));
    expect([seen.signed, seen.settled]).toEqual([[], []]);
  });

  it("settles after unsealing from the chain, not from the stored outcome", async () => {
    const { sign, entry, edit, outbox, vault, seen } = await setUp(dialect);
    const ref = await sign();
    vault.unsealed = false;
    await until(async () => expect(await entry(ref)).toMatchObject({ state: "confirmed", stage: 1 }));
    expect(seen.settled).toEqual([]);
    await edit(ref, {
      state: "replaced",
      outcome: JSON.stringify({ ...(await entry(ref)).outcome, state: "replaced" }),
    });
    vault.unsealed = true;
    outbox.sweep();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
  });
});

describe("the tracker", () => {
  it.each([
    [1, 1],
    [10, 2],
  ])("at a depth of %i, reads a lone payment's lane %i time(s)", async (confirmations, reads) => {
    const { sign, outbox, seen, time } = await setUp("sqlite", { confirmations, patienceMs: 6000 });
    const ref = await sign();
    const statements = watchStatements();
    await outbox.send(ref);
    await until(() => expect(seen.states).toContain("confirmed"));
    await new Promise((resolve) => setTimeout(resolve, 1200));
    await devnet.rpc("anvil_mine", [toHex(9)]);
    time.skew = 20_000;
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
    await new Promise((resolve) => setTimeout(resolve, 1200));
    expect(statements.filter(({ sql }) => sql.includes("stage < 2"))).toHaveLength(reads);
  });

  it("goes on following a payment that it finds in a later block when it looks at depth", async () => {
    const { pay, entry, seen, time } = await setUp("sqlite", { confirmations: 3, patienceMs: 60_000 });
    const fork = await devnet.rpc("evm_snapshot");
    const ref = await pay();
    await until(() => expect(seen.states).toContain("confirmed"));
    const { outcome, terms } = await entry(ref);
    await devnet.rpc("evm_revert", [fork]);
    await devnet.rpc("anvil_mine", [toHex(2)]);
    await devnet.rpc("eth_sendRawTransaction", [terms.attempts[0].raw]);
    time.skew = 10_000;
    await until(async () => expect((await entry(ref)).outcome.blockNumber).toBe(outcome.blockNumber + 2));
    expect(seen.settled).toEqual([]);

    await devnet.rpc("anvil_mine", [toHex(2)]);
    time.skew = 20_000;
    // Long before the sweep that would find a forgotten lane.
    await vi.waitFor(() => expect(seen.settled).toEqual(["confirmed"]), { timeout: 15_000 });
  });

  it("sends what another node signed and left, while it only waits for depth", async () => {
    const first = await setUp("postgres", { confirmations: 100 });
    await first.pay();
    await until(() => expect(first.seen.states).toContain("confirmed"));
    const second = await first.startNode();
    await second.outbox.stop();
    first.proxy.reset();
    await second.sign();
    await vi.waitFor(() => expect(first.proxy.count("eth_sendRawTransaction")).toBe(1), { timeout: 20_000 });
  });

  it("asks no more about 40 waiting transactions than about one, and nothing when idle", async () => {
    const { pay, proxy, seen } = await setUp("sqlite");
    await pauseMining();
    await Promise.all(Array.from({ length: 40 }, pay));
    proxy.reset();
    await passes(proxy, 5);
    expect(proxy.count("eth_getTransactionReceipt")).toBe(0);
    expect(proxy.count()).toBeLessThanOrEqual(10 * (proxy.count("eth_blockNumber") + 1));
    await devnet.rpc("evm_mine");
    await until(() => expect(seen.settled).toHaveLength(40));
    proxy.reset();
    await new Promise((resolve) => setTimeout(resolve, 2500));
    expect(proxy.calls).toEqual([]);
  });

  it("does not follow an inflated pending count, nor a mined one that a second look denies", async () => {
    const { pay, proxy, entry } = await setUp("sqlite");
    let lies = 2;
    proxy.fault = ({ method }) => (method === "eth_getTransactionCount" && lies-- > 0 ? { result: "0x9" } : undefined);
    expect((await entry(await pay())).nonce).toBe(0);
  });

  it("fills the gap that a steady liar caused", async () => {
    const { pay, proxy, seen, paid } = await setUp("sqlite");
    proxy.fault = lie({ eth_getTransactionCount: "0x3" });
    await pay();
    proxy.reset();
    await until(() => expect(seen.settled).toHaveLength(4));
    expect(seen.signed.map(({ cause, transaction }) => [cause, transaction.nonce, transaction.value])).toEqual(
      [0, 1, 2].map((nonce) => ["gap", nonce, 0n]),
    );
    expect(await paid()).toBe(1000n);
  });

  it("never says replaced on one provider's word, even with a made-up transaction", async () => {
    const { sign, outbox, proxy, entry, seen, lane } = await setUp("sqlite");
    const ref = await sign();
    const forge = (block) => ({
      ...block,
      transactions: block.transactions.map((real) => ({ ...real, to: lane.wallet, hash: keccak256("0x01") })),
    });
    proxy.fault = ({ method }) =>
      ({ eth_getTransactionReceipt: { result: null }, eth_getBlockByNumber: { rewrite: forge } })[method];
    await outbox.send(ref);
    await until(async () => expect((await entry(ref)).problem).toContain("can't show by what"));
    await passes(proxy, 3);
    expect(proxy.count("eth_getBlockByNumber")).toBeGreaterThan(0);
    proxy.reset();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
    expect(seen.states).not.toContain("replaced");
  });

  it("takes the second provider's receipt over the first one's silence", async () => {
    const { pay, proxy, seen } = await setUp("sqlite", { providers: 2 });
    proxy.fault = lie({ eth_getTransactionReceipt: null });
    await pay();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
  });

  it.each([
    ["an EIP-1559", {}],
    ["a legacy", { gasPrice: parseGwei("20") }],
  ])("says replaced on the wallet's signature under %s transaction, blocks later", async (_, fields) => {
    const { sign, outbox, entry, seen, sendElsewhere, paid } = await setUp("sqlite");
    await outbox.stop();
    const ref = await sign();
    const hash = await sendElsewhere(fields);
    await devnet.rpc("anvil_mine", [toHex(11)]);
    outbox.start();
    await until(() => expect(seen.settled).toEqual(["replaced"]));
    expect((await entry(ref)).outcome).toMatchObject({ by: "another_program", hash, feeWei: "0" });
    expect(await paid()).toBe(0n);
  });

  it("counts another program's speed-up of the same call as the payment", async () => {
    const { pay, store, seen, sendElsewhere, payee } = await setUp("sqlite");
    await pauseMining();
    const ref = await pay();
    const hash = await sendElsewhere({ to: payee, value: 1000n });
    await devnet.rpc("evm_mine");
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
    expect((await entryOfHash(store, hash)).ref).toBe(ref);
  });

  it.each([1, 2])("without proof needs a second witness beside %i provider(s)", async (providers) => {
    const { sign, outbox, entry, seen, lane } = await setUp("sqlite", { providers });
    await outbox.stop();
    const ref = await sign();
    await devnet.rpc("anvil_setNonce", [lane.wallet, "0x1"]);
    outbox.start();
    if (providers === 1) {
      await until(async () =>
        expect((await entry(ref)).problem).toContain("Add a URL with full history to ISCL_RPC_URL_8453"),
      );
      expect(seen.settled).toEqual([]);
      await outbox.cancel(ref, OPERATOR, async () => {});
    }
    await until(() => expect(seen.settled).toEqual(["replaced"]));
  });

  it("finds its receipt though the provider's count stays stale", async () => {
    const { pay, proxy, seen } = await setUp("sqlite");
    proxy.fault = lie({ eth_getTransactionCount: "0x0" });
    await pay();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
    expect(seen.signed).toEqual([]);
  });

  it("gets past a first provider that swallows transactions and is stuck at one block", async () => {
    const { pay, proxy, seen, paid } = await setUp("sqlite", { providers: 2 });
    proxy.fault = lie({
      eth_sendRawTransaction: keccak256("0x"),
      eth_getTransactionCount: "0x0",
      eth_getTransactionReceipt: null,
      eth_blockNumber: await devnet.rpc("eth_blockNumber"),
    });
    await pay();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
    expect(await paid()).toBe(1000n);
  });

  it("does not call an old payment replaced because every provider has pruned its receipt", async () => {
    const { pay, outbox, proxies, proxy, entry, seen, time } = await setUp("sqlite", { providers: 2 });
    await outbox.stop();
    const ref = await pay();
    const pruned = { eth_getTransactionReceipt: null, eth_getBlockByNumber: null };
    for (const each of proxies) each.fault = lie(pruned);
    time.skew = 86_400_000;
    outbox.start();
    await until(async () => expect((await entry(ref)).problem).toContain("can't show by what"));
    await passes(proxy, 3);
    expect(seen.states).not.toContain("replaced");
    proxies[1].reset();
    await until(() => expect(seen.settled).toEqual(["confirmed"]));
  });

  it("sends bytes that another program withholds, never speeds them up, and cancels them at the deadline", async () => {
    const { sign, entry, outbox, seen, time, paid } = await setUp("sqlite");
    await pauseMining();
    const ref = await sign({ replaceable: false });
    time.skew = 5000;
    await until(async () => expect((await entry(ref)).state).toBe("broadcast"));
    await expect(outbox.speedUp(ref, OPERATOR)).rejects.toThrow("signed for another program");
    time.skew = 601_000;
    await until(async () => expect((await entry(ref)).sentHash).toBe((await entry(ref)).terms.attempts[1]?.hash));
    await devnet.rpc("evm_mine");
    await until(() => expect(seen.settled).toEqual(["replaced"]));
    expect([seen.signed.map(({ cause }) => cause), await paid()]).toEqual([["deadline"], 0n]);
  });

  it("queues behind a single pending slot, and goes on as it frees", async () => {
    const { sign, outbox, proxy, seen, paid } = await setUp("sqlite");
    const refs = [await sign(), await sign()];
    const full = { error: { code: -32000, message: "in-flight transaction limit reached for delegated accounts" } };
    proxy.fault = ({ method }) => (method === "eth_sendRawTransaction" ? full : undefined);
    expect(await outbox.send(refs[1])).toEqual({ broadcast: false, error: expect.stringContaining("no room") });
    proxy.reset();
    await until(() => expect(seen.settled).toHaveLength(2));
    expect(await paid()).toBe(2000n);
  });

  it("leaves a lane to one node, until that node falls silent", async () => {
    const first = await setUp("postgres");
    await pauseMining();
    const ref = await first.pay();
    await passes(first.proxy, 1);
    const second = await first.startNode();
    await passes(first.proxy, 3);
    expect(second.proxy.count()).toBe(0);
    // Hung in a call, it neither renews nor releases its lease.
    first.proxy.fault = () => "hang";
    await devnet.rpc("anvil_dropTransaction", [(await first.entry(ref)).sentHash]);
    await devnet.rpc("evm_setAutomine", [true]);
    await until(() => expect(first.seen.settled).toEqual(["confirmed"]));
    await first.proxy.close();
    expect(await first.paid()).toBe(1000n);
  });
});
