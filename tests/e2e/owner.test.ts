import { writeFileSync } from "node:fs";
import { maxUint160, parseAbi, parseEther } from "viem";
import { describe, expect, onTestFinished, test } from "vitest";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import { permitSingle, usdcPermit, walletThrough } from "../support/messages.js";
import { storePlainly } from "../support/plain-rows.js";
import { ADMIN, contractAt, placePermit2 } from "../support/protocols/index.js";
import { openTerminal } from "../support/terminal.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const POLICY = { maxTxPerHour: 100, messages: true, contractCalls: true };

describe("an operator's own funds, on timed blocks", () => {
  const world = sharedWorld({ blockTime: 1, policy: POLICY });
  const ethOf = (address) => world.devnet.balanceOf("ETH", address);
  const usdcOf = (address) => world.devnet.balanceOf(world.usdc.address, address);
  const run = (line: string) => world.cli(line.split(" "));
  const prepare = async (fields) =>
    (
      await asOperator(world, "POST", "/v1/sends", {
        type: "pay",
        amount: "1",
        asset: "USDC",
        wallet: "main",
        ...fields,
      })
    ).body;
  const confirm = async ({ requestId }) => (await asOperator(world, "POST", `/v1/sends/${requestId}/confirm`)).body;
  const outcome = ({ intent }) => world.operator.getIntent(intent.ref, { wait: 60 });

  async function freeze() {
    await asOperator(world, "POST", "/v1/freeze", {});
    onTestFinished(async () => void (await asOperator(world, "POST", "/v1/unfreeze")));
  }

  async function setPolicy(changes) {
    const reload = async (policy) => {
      writeFileSync(world.env.ISCL_POLICY_PATH, JSON.stringify(policy));
      expect((await asOperator(world, "POST", "/v1/policy/reload", {})).status).toBe(200);
    };
    await reload({ ...POLICY, ...changes });
    onTestFinished(() => reload(POLICY));
  }

  /** A wallet of its own, and an agent that may send its ETH unattended. */
  async function walletWithAgent() {
    const wallet = await world.addWallet({ eth: "10", usdc: "100" });
    const agent = await world.addClient(undefined, [wallet.id]);
    await giveGrant(world, { client: agent.name, wallet: wallet.address, asset: "ETH" });
    const order = async (body) => (await world.http("POST", "/v1/orders", { token: agent.token, body })).body;
    async function approved(body) {
      const { id } = await order(body);
      await world.answer(true, id);
      expect(await agent.client.getIntent(id, { wait: 60 })).toMatchObject({ state: "confirmed" });
    }
    return { ...agent, address: wallet.address, order, approved };
  }

  test("in a terminal it shows the card and asks, and the same command again pays nothing", async () => {
    const to = randomAddress();
    await asOperator(world, "POST", "/v1/contacts", { name: "cold", address: to });
    expect(await run("send 25 usdc cold")).toMatchObject({ status: 1, stderr: expect.stringContaining("add --yes") });
    const terminal = openTerminal(["send", "25", "usdc", "cold"], {
      ...world.env,
      ISCL_API_TOKEN: world.tokens.operator,
    });
    await terminal.shows("[y/N]");
    expect(terminal.screen()).toContain(`Send 25 USDC to ${to} (contact cold)`);
    expect(await usdcOf(to)).toBe(0n);
    terminal.type("y\r");
    await terminal.shows("Confirmed: ");
    expect(await terminal.exited).toBe(0);

    const { stdout } = await run("send 25 USDC cold --yes");
    expect(stdout).toContain("nothing new was signed");
    expect(await usdcOf(to)).toBe(25_000_000n);
    const second = `send 25 USDC cold --yes ${/--in-addition-to [\w-]+/.exec(stdout)[0]}`;
    await Promise.all([run(second), run(second)]);
    expect(await usdcOf(to)).toBe(50_000_000n);
  });

  test("confirmations that race pay once, and a card that was replaced confirms nothing", async () => {
    const to = randomAddress();
    const [stale, card] = [await prepare({ to }), await prepare({ to })];
    expect(await confirm(stale)).toMatchObject({ repeat: false, intent: { state: "cancelled" } });
    const replies = await Promise.all([confirm(card), confirm(card), confirm(card)]);
    expect(replies.map(({ repeat }) => repeat).sort()).toEqual([false, true, true]);
    expect((await outcome(card)).state).toBe("confirmed");
    expect(await prepare({ to })).toMatchObject({ repeat: true, intent: { ref: card.intent.ref } });
    expect(await usdcOf(to)).toBe(1_000_000n);
  });

  test("the card's amount is what is signed, though the balance has grown since", async () => {
    const [{ address }, to] = [await walletWithAgent(), randomAddress()];
    const card = await prepare({ to, wallet: address, amount: "max" });
    await world.devnet.fund(address, { usdc: "500" });
    await outcome(await confirm(card));
    expect([card.intent.summary.amount, await usdcOf(to)]).toEqual(["100000000", 100_000_000n]);
  });

  test("no client and no approver sees it, hears of it or can answer it", async () => {
    const stop = new AbortController();
    const heard: string[] = [];
    const listening = [world.client, world.approver].map(async (viewer) => {
      for await (const event of viewer.events({ signal: stop.signal })) heard.push(JSON.stringify(event));
    });
    const barrier = async () => {
      const before = heard.length;
      await expect
        .poll(async () => {
          await asOperator(world, "POST", "/v1/freeze", {});
          await asOperator(world, "POST", "/v1/unfreeze");
          return heard.length;
        })
        .toBeGreaterThanOrEqual(before + 4);
    };
    await barrier();
    const card = await prepare({ to: randomAddress() });
    const { ref, id } = card.intent;
    expect((await world.approver.pendingApprovals()).pending).toEqual([]);
    await expect(world.approver.submitDecision(card.requestId, true)).rejects.toMatchObject({ status: 404 });
    expect((await outcome(await confirm(card))).state).toBe("confirmed");
    await barrier();
    stop.abort();
    await Promise.allSettled(listening);

    for (const viewer of [world.client, world.approver]) {
      for (const key of [ref, id]) await expect(viewer.getIntent(key)).rejects.toMatchObject({ status: 404 });
    }
    const history = (token) => world.http("GET", "/v1/approvals/history", { token });
    expect((await history(world.tokens.operator)).text).toContain(id);
    const seen = [heard, (await history(world.tokens.approver)).text, (await world.http("GET", "/v1/intents")).text];
    expect(seen.join()).not.toMatch(new RegExp(`${ref}|${id}`));
    const claim = {
      ...world.intent({ type: "transfer_native", to: world.wallet, amount: "1" }),
      byOperator: { whileFrozen: true },
    };
    expect((await world.http("POST", "/v1/intents", { body: claim })).status).toBe(400);
  });

  test("in a freeze it takes everything out, and an agent's held payments are cancelled and never sent", async () => {
    const [agent, thief, safe] = [await walletWithAgent(), randomAddress(), randomAddress()];
    const isRefused = ({ method }) => method === "eth_sendRawTransaction";
    world.proxy.fault = (call) => (isRefused(call) ? { error: { code: -32000, message: "not now" } } : undefined);
    const held = [
      await agent.order({ type: "pay", to: thief, amount: "6", asset: "ETH" }),
      await agent.order({ type: "pay", to: thief, amount: "3", asset: "ETH" }),
    ];
    expect(held).toMatchObject([{ state: "signed" }, { state: "signed" }]);
    await freeze();
    const send = `send max ETH ${safe} --wallet ${agent.address}`;
    expect(await run(`${send} --yes`)).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("add --while-frozen"),
    });
    world.proxy.fault = undefined;
    // A pool has the second, which only the first one's nonce keeps from being mined.
    const { terms } = await world.daemon.store.db
      .selectFrom("outbox")
      .select("terms")
      .where("id", "=", held[1].ref)
      .executeTakeFirst();
    await world.devnet.rpc("eth_sendRawTransaction", [JSON.parse(terms).attempts[0].raw]);

    const unagreed = await run(`${send} --while-frozen`);
    expect(unagreed.stderr).toContain(`nonce 0: Send 6 ETH to ${thief}, asked by ${agent.name}`);
    expect(unagreed.stderr).toContain("Nothing was cancelled");
    expect(await run(`${send} --while-frozen --yes`)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Confirmed/),
    });
    expect(await ethOf(safe)).toBeGreaterThan(parseEther("9.99"));
    expect(await ethOf(thief)).toBe(0n);
    for (const { id } of held) expect((await agent.client.getIntent(id, { wait: 60 })).state).toBe("replaced");

    expect((await agent.order({ type: "pay", to: thief, amount: "0.000001", asset: "ETH" })).violations[0].code).toBe(
      "frozen",
    );
    expect((await auditOf(world, "signature_created"))[0].data).toMatchObject({
      whileFrozen: true,
      approvedBy: "operator",
    });
    expect(await auditOf(world, "cancellation_requested")).toHaveLength(2);
  });

  test("in a freeze it is sent again after a refusal, where a row that only claims the same right is not", async () => {
    const [agent, thief, to] = [await walletWithAgent(), randomAddress(), randomAddress()];
    world.proxy.fault = ({ method }) =>
      method === "eth_sendRawTransaction" ? { error: { code: -32000, message: "not now" } } : undefined;
    const { ref } = await agent.order({ type: "pay", to: thief, amount: "1", asset: "ETH" });
    const early = await prepare({ to, whileFrozen: true });
    await freeze();
    expect((await confirm(early)).intent.violations).toMatchObject([{ code: "frozen" }]);
    const outbox = world.daemon.store.db.selectFrom("outbox").select("terms").where("id", "=", ref);
    const { terms } = await outbox.executeTakeFirst();
    const setTerms = (text) =>
      world.daemon.store.transaction(({ db }) =>
        db.updateTable("outbox").set({ terms: text }).where("id", "=", ref).execute(),
      );
    await setTerms(JSON.stringify({ ...JSON.parse(terms), passesFreeze: true }));

    const own = await confirm(await prepare({ to, whileFrozen: true }));
    expect(own.intent.state).toBe("signed");
    world.proxy.fault = undefined;
    expect((await outcome(own)).state).toBe("confirmed");
    await expect
      .poll(async () => (await asOperator(world, "GET", `/v1/outbox/${ref}`)).body.problem, { timeout: 30_000 })
      .toContain("frozen");
    expect([await usdcOf(to), await ethOf(thief)]).toEqual([1_000_000n, 0n]);
    await setTerms(terms);
  });

  test("the policy's lists and caps deny it and say what to change; a rate that an agent used up does not", async () => {
    const [agent, safe] = [await walletWithAgent(), randomAddress()];
    await setPolicy({ maxTxPerHour: 1, recipientAllowlist: [safe], maxValueWei: "5000000" });
    await agent.order({ type: "pay", to: safe, amount: "0.000000000000000001", asset: "ETH" });
    const { intent, advice } = await prepare({ to: randomAddress(), amount: "6", wallet: agent.address });
    expect(intent.state).toBe("denied");
    expect(advice).toEqual([expect.stringContaining("recipientAllowlist"), expect.stringContaining("maxValueWei")]);

    const card = await prepare({ to: safe, amount: "5", wallet: agent.address });
    expect(card.intent.summary.violations).toMatchObject([{ code: "own_transaction" }, { code: "hourly_rate" }]);
    await outcome(await confirm(card));
    expect(await usdcOf(safe)).toBe(5_000_000n);
  });

  test("allowances are listed as the chain has them, and are revoked in a freeze whatever the lists say", async () => {
    const [agent, spender, signer] = [await walletWithAgent(), randomAddress(), randomAddress()];
    const permit2 = await placePermit2(world.devnet);
    const abi = parseAbi([
      "function allowance(address, address) view returns (uint256)",
      "function transferFrom(address, address, uint256)",
    ]);
    const usdc = contractAt(world.devnet, world.usdc.address, abi);
    await agent.approved({ type: "allow", spender, amount: "40", asset: "USDC" });
    await agent.approved({ type: "allow", spender: permit2.address, amount: "70", asset: "USDC" });
    await world.devnet.fund(spender, { eth: "1" });
    await usdc.send(spender, "transferFrom", agent.address, spender, 15_000_000n);
    const viem = walletThrough(world.url, agent.token, agent.address);
    const single = permitSingle({ token: usdc.address, spender: signer, amount: maxUint160 });
    const [signature] = await Promise.all([viem.signTypedData(single), world.answer(true)]);
    await permit2.send(ADMIN, "permit", agent.address, single.message, signature);
    const permit = usdcPermit(world.usdc.address, { owner: agent.address, spender: signer, value: 5n });
    await Promise.all([viem.signTypedData(permit), world.answer(true)]);

    const { stdout } = await run(`allowances --wallet ${agent.address}`);
    expect(stdout).toMatch(new RegExp(`${spender}\n +May take +25 USDC\n`));
    expect(stdout).toMatch(/\(Uniswap's Permit2\)\n +May take +70 USDC\n/);
    expect(stdout).toMatch(new RegExp(`${signer}\n +May take +unlimited USDC, through Permit2, until`));
    expect(stdout).toMatch(new RegExp(`${signer}\n +May take +0 USDC\n.*\n +Warning +A signed permit`));

    await setPolicy({ contractAllowlist: [randomAddress()], tokenAllowlist: [world.weth.address] });
    await freeze();
    for (const address of [spender, permit2.address]) {
      const [command] = new RegExp(`allowances revoke USDC ${address}.*`, "i").exec(stdout);
      expect((await run(`${command} --while-frozen --yes`)).stdout).toMatch(/^Confirmed/);
      expect(await usdc.read("allowance", agent.address, address)).toBe(0n);
    }
    const left = (await asOperator(world, "GET", `/v1/allowances?wallet=${agent.address}`)).body;
    expect(left).toMatchObject({ allowances: [{ spender: signer, amount: "0", viaPermit2: false }], unread: [] });

    world.proxy.fault = ({ method }) =>
      method === "eth_call" ? { error: { code: 3, message: "execution reverted" } } : undefined;
    const blind = await run(`allowances --wallet ${agent.address}`);
    world.proxy.fault = undefined;
    expect(blind).toMatchObject({ status: 1, stdout: expect.stringContaining("could not be read, and may be open") });
  });

  test("an upgrade finds the allowances that were given before there was a list of them", async () => {
    const [agent, spender] = [await walletWithAgent(), randomAddress()];
    await agent.approved({ type: "allow", spender, amount: "9", asset: "USDC" });
    await storePlainly(world.daemon.store);
    await world.daemon.store.transaction(async ({ db }) => {
      await db.schema.dropTable("given_allowances").execute();
      await db.deleteFrom("migrations").where("name", "=", "core/001-given-allowances").execute();
    });
    await world.restart();
    const { body } = await asOperator(world, "GET", `/v1/allowances?wallet=${agent.address}`);
    expect(body.allowances).toMatchObject([{ spender, amount: "9000000" }]);
  });
});
