import { locks } from "@clavion/store";
import { ClavionError, toAddress } from "@clavion/types/internal";
import { sql } from "kysely";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { asOperator, giveGrant } from "../support/granting.js";
import { sharedMarket } from "../support/purchases.js";
import { DIALECTS } from "../support/stores.js";
import { randomAddress, sharedWorld, type World } from "../support/world.js";

const TENTH_OF_ETH = 10n ** 17n;

function spyOn(object, method) {
  const spy = vi.spyOn(object, method);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

function gate() {
  const gate = { open: () => {}, opened: Promise.resolve() };
  gate.opened = new Promise((resolve) => {
    gate.open = resolve;
  });
  onTestFinished(() => gate.open());
  return gate;
}

/** A new wallet with 1 ETH and 10 USDC, and two clients of it. */
async function openWallet(world: World) {
  const { id, address } = await world.addWallet({ eth: "1", usdc: "10" });
  async function addPayer() {
    const { name, token } = await world.addClient(undefined, [id]);
    const post = (path, body) => () => world.http("POST", path, { token, body });
    const submit = (action, more = {}) =>
      post("/v1/intents", { ...world.intent(action, { walletAddress: address }), ...more });
    return {
      post,
      grant: (asset, amount, more = {}) =>
        giveGrant(world, { client: name, wallet: address, asset, limits: [{ amount, window: "24h" }], ...more }),
      eth: (to, tenths, more = {}) =>
        submit({ type: "transfer_native", to, amount: String(BigInt(tenths) * TENTH_OF_ETH) }, more),
      usdc: (to, whole) => submit({ type: "transfer", asset: world.usdc, to, amount: String(whole * 1e6) }),
    };
  }
  return { address, ann: await addPayer(), bob: await addPayer() };
}

/** Has the chain examine each call, and then lets all come to the wallet's lock at once, in this order. */
async function allAtOnce(world: World, calls) {
  const chain = world.daemon.chains.get(world.chainId);
  const { examine } = chain;
  const { open, opened } = gate();
  let examined = 0;
  const spy = spyOn(chain, "examine").mockImplementation((...given) =>
    examine.apply(chain, given).finally(() => {
      examined += 1;
      return opened;
    }),
  );
  const replies = [];
  for (const call of calls) {
    replies.push(call());
    await expect.poll(() => examined, { interval: 2 }).toBe(replies.length);
  }
  spy.mockRestore();
  open();
  return Promise.all(replies);
}

/** Runs `work` in a transaction that stays open until the function that it gives is called. */
async function holdOpen(world: World, work) {
  const [held, released] = [gate(), gate()];
  const hold = async (tx) => {
    await work(tx);
    held.open();
    await released.opened;
  };
  const ended = world.daemon.store.transaction(hold, { patient: true });
  await held.opened;
  return () => {
    released.open();
    return ended;
  };
}

describe.each(DIALECTS)("a wallet's requests that wait together, on %s", (dialect) => {
  const world = sharedWorld({ dialect, policy: { maxPendingApprovals: 2 }, env: { CLAVION_RATE_LIMIT: "100000" } });
  const market = sharedMarket(world);
  const read = async (path) => (await asOperator(world, "GET", path)).body;

  /** Each call, with how it ends. */
  async function mixedCalls({ ann, bob }, payee, seller) {
    await ann.grant("ETH", "0.5");
    await bob.grant("ETH", "5");
    await ann.grant("USDC", "100", { actions: ["transfer", "x402"] });
    await bob.grant("USDC", "3", { actions: ["transfer", "x402"] });
    const lookAlike = toAddress(`${payee.slice(0, 10)}${"0".repeat(24)}${payee.slice(-8)}`.toLowerCase());
    const buy = async (payer, more = {}) => payer.post("/v1/x402", { ...(await seller.ask()), ...more });
    const id = crypto.randomUUID();
    const first = ann.eth(payee, 2, { id });
    const order = bob.post("/v1/orders", { type: "pay", to: payee, amount: "0.1", asset: "ETH" });
    return [
      [first, "paid"],
      [first, "paid"],
      [ann.eth(payee, 1, { id }), "intent_conflict"],
      [bob.eth(payee, 1, { id }), "paid"],
      [bob.eth(lookAlike, 1), "awaiting_approval"],
      [ann.usdc(payee, 4), "paid"],
      [await buy(bob, { idempotencyKey: "once" }), "paid"],
      [await buy(bob, { idempotencyKey: "once" }), "paid"],
      [order, "paid"],
      [order, "paid"],
      [bob.usdc(payee, 2), "paid"],
      // Bob's 3 USDC are spent.
      [await buy(bob), "policy_denied"],
      [await buy(ann, { requestHash: "same" }), "paid"],
      [await buy(ann, { requestHash: "same" }), "paid"],
      // Of the wallet's 10 USDC, 8 are promised.
      [ann.usdc(payee, 3), "simulation_reverted"],
      [ann.eth(payee, 3), "paid"],
      // Ann's 0.5 ETH are spent, and 0.7 of the wallet's 1 are promised.
      [ann.eth(payee, 1), "policy_denied"],
      [bob.eth(payee, 3), "simulation_reverted"],
      [bob.eth(payee, 2), "paid"],
      [ann.usdc(payee, 2), "paid"],
      [await buy(ann), "simulation_reverted"],
    ];
  }

  function endOf({ body }) {
    return ["signed", "broadcast"].includes(body.state) ? "paid" : (body.refusal ?? body.error ?? body.state);
  }

  /** All that a wallet's calls left behind, with each intent named by the first call that it answered. */
  async function recordOf(wallet, replies) {
    const callOf = (ref) => replies.findIndex(({ body }) => body.ref === ref);
    const { events } = await read(`/v1/audit/events?chain=${wallet}&limit=200`);
    const { grants } = await read("/v1/grants");
    return {
      replies: replies.map(({ body }) => [callOf(body.ref), body.repeat, body.paymentHeaders !== undefined]),
      decisions: events
        .filter(({ event, intentRef }) => intentRef && event !== "tx_broadcast")
        .map(({ event, intentRef, data }) => [callOf(intentRef), event, data.nonce, data.decision, data.riskScore]),
      broadcast: events.filter(({ event }) => event === "tx_broadcast").length,
      used: grants.filter((grant) => grant.wallet.address === wallet).map(({ meters }) => meters[0].used),
    };
  }

  test("end as they would have one by one", async () => {
    const [payee, seller] = [randomAddress(), await market.seller("x402-v2", { price: "1" })];
    const [alone, shared] = [await openWallet(world), await openWallet(world)];
    await world.devnet.rpc("evm_setAutomine", [false]);
    onTestFinished(() => world.devnet.rpc("evm_setAutomine", [true]));

    const inTurn = [];
    for (const [call] of await mixedCalls(alone, payee, seller)) inTurn.push(await call());
    const calls = await mixedCalls(shared, payee, seller);
    expect(inTurn.map(endOf)).toEqual(calls.map(([, end]) => end));
    const signings = [spyOn(world.daemon.vault, "signTransaction"), spyOn(world.daemon.vault, "signAuthorization")];
    const together = await allAtOnce(
      world,
      calls.map(([call]) => call),
    );

    const signedIn = signings.flatMap((spy) => spy.mock.calls.map(([tx]) => tx));
    expect(together.map(endOf)).toEqual(inTurn.map(endOf));
    expect([signedIn.length, new Set(signedIn).size]).toEqual([10, 2]);
    const expected = await recordOf(alone.address, inTurn);
    expect(expected.broadcast).toBe(8);
    expect(expected.used).toEqual(["3", "7", "0.4", "0.5"]);
    expect(await recordOf(shared.address, together)).toEqual(expected);

    await world.devnet.rpc("evm_mine", []);
    await expect.poll(async () => (await read("/v1/outbox")).entries, { timeout: 30_000 }).toEqual([]);
    expect(await world.devnet.balanceOf("ETH", payee)).toBe(2n * 9n * TENTH_OF_ETH);
    expect(await world.devnet.balanceOf(world.usdc.address, payee)).toBe(2n * 8_000_000n);
    const { payees } = await read(`/v1/purchases/payees?payee=${seller.payTo}`);
    expect(payees).toMatchObject([{ counts: { open: 4, unsigned: 4 }, totals: [{ open: "4000000" }] }]);
    expect((await asOperator(world, "POST", "/v1/audit/verify", {})).body).toMatchObject({ ok: true });
  });

  test("don't fail with one whose examination could not read the database", async () => {
    const { ann, bob } = await openWallet(world);
    await Promise.all([ann.grant("ETH", "1"), bob.grant("ETH", "1")]);
    const payee = randomAddress();
    spyOn(world.daemon.outbox, "confirmNonces").mockRejectedValueOnce(new ClavionError("storage_unavailable", "Lost."));
    const replies = await allAtOnce(world, [ann.eth(payee, 1), bob.eth(payee, 1), bob.eth(payee, 2)]);
    expect(replies.map(endOf)).toEqual(["storage_unavailable", "paid", "paid"]);
  });

  test.runIf(dialect === "postgres")("a repeat waits for its own broadcast's record, and for no other", async () => {
    const [stuck, other] = [await openWallet(world), await openWallet(world)];
    await Promise.all([stuck.ann.grant("ETH", "1"), other.ann.grant("ETH", "1")]);
    const [sent, refused] = [stuck.ann.eth(randomAddress(), 1), other.ann.eth(randomAddress(), 1)];
    onTestFinished(() => world.proxy.reset());
    const raws = new Set();
    world.proxy.fault = ({ method, params }) => {
      if (method !== "eth_sendRawTransaction") return undefined;
      if (raws.size === 0) raws.add(params[0]);
      return raws.has(params[0]) ? { error: { code: -32000, message: "txpool is full" } } : undefined;
    };
    expect((await refused()).body.state).toBe("signed");

    const { outbox } = world.daemon;
    const { send } = outbox;
    let release = () => {};
    spyOn(outbox, "send").mockImplementationOnce(async (...given) => {
      release = await holdOpen(world, (tx) => tx.lock(locks.wallet(stuck.address)));
      return send(...given);
    });
    expect((await sent()).body.state).toBe("broadcast");
    const repeated = sent();
    expect((await refused()).body.state).toBe("signed");
    // The first `GET` waits out the record's second, and the next has nothing to wait for.
    const waits = spyOn(outbox, "recordedWithin");
    const awaited = () => read("/v1/outbox").then(() => waits.mock.results.at(-1).value !== undefined);
    await expect.poll(awaited).toBe(false);
    expect(outbox.recorded()).toBeDefined();
    await release();
    expect(["broadcast", "confirmed"]).toContain((await repeated).body.state);
  });

  test.runIf(dialect === "postgres")(
    "a freeze that comes while a purchase is saved withholds its headers",
    async () => {
      const { ann } = await openWallet(world);
      await ann.grant("USDC", "1", { actions: ["x402"] });
      const seller = await market.seller();
      const signing = spyOn(world.daemon.vault, "signAuthorization");
      const release = await holdOpen(world, (tx) => sql`lock table authorizations in share mode`.execute(tx.db));
      const buying = ann.post("/v1/x402", await seller.ask())();
      await expect.poll(() => signing.mock.calls.length).toBe(1);

      const freezing = asOperator(world, "POST", "/v1/freeze", {});
      onTestFinished(() => asOperator(world, "POST", "/v1/unfreeze", {}));
      await expect.poll(() => read("/v1/status")).toMatchObject({ freezeUnsaved: true });
      await release();
      const { body } = await buying;
      expect((await freezing).body).toMatchObject({ frozen: true });
      expect(body.state).toBe("signed");
      expect(body.paymentHeaders).toBeUndefined();
      expect(body.reasons.join()).toContain("headers are withheld");
    },
  );
});
