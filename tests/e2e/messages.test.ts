import { readFileSync, writeFileSync } from "node:fs";
import { FetchRequest, JsonRpcProvider } from "ethers";
import { maxUint160, maxUint256, parseAbi, verifyMessage, zeroHash } from "viem";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import {
  members,
  permitSingle,
  secondsFromNow,
  signInTo,
  usdcAuthorization,
  usdcPermit,
  walletThrough,
} from "../support/messages.js";
import type { Contract } from "../support/protocols/deploying.js";
import { ADMIN, contractAt, placePermit2 } from "../support/protocols/index.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const AUTHORIZATION = "address, address, uint256, uint256, uint256, bytes32, bytes";
const USDC_ABI = parseAbi([
  "function permit(address owner, address spender, uint256 value, uint256 deadline, bytes signature)",
  "function allowance(address owner, address spender) view returns (uint256)",
  "function approve(address spender, uint256 amount)",
  `function transferWithAuthorization(${AUTHORIZATION})`,
  `function receiveWithAuthorization(${AUTHORIZATION})`,
]);

/** A client of its own, with a wallet that holds 100 USDC and no ETH. */
async function agentIn(world, grant?) {
  const wallet = await world.addWallet({ usdc: "100" });
  const { address } = wallet;
  const { name, token, client } = await world.addClient(undefined, [wallet.id]);
  const give = (fields) => giveGrant(world, { client: name, wallet: address, ...fields });
  if (grant) await give(grant);
  return {
    address,
    name,
    token,
    client,
    give,
    viem: walletThrough(world.url, token, address),
    permit: (spender, value, more = {}) => usdcPermit(world.usdc.address, { owner: address, spender, value, ...more }),
    payment: (to, value, more = {}, type?) =>
      usdcAuthorization(world.usdc.address, { from: address, to, value, ...more }, type),
    used: async () => (await world.http("GET", "/v1/budgets", { token })).body.grants[0].meters[0].used,
    intents: async () => (await world.http("GET", "/v1/intents", { token })).body.intents,
  };
}

const refusal = (signing) =>
  signing.then(
    () => expect.unreachable("It was signed"),
    ({ code, details }) => `${code} ${details}`,
  );

describe("messages", () => {
  const policy = { messages: true, maxTxPerHour: 1, requireApprovalAbove: { valueWei: "1000000000" } };
  const world = sharedWorld({ policy });
  const noneWaiting = () => expect.poll(async () => (await world.approver.pendingApprovals()).pending).toEqual([]);
  const declined = async (signing) => (await Promise.all([refusal(signing), world.answer(false)]))[0];
  let usdc: Contract;
  let permit2: Contract;
  beforeAll(async () => {
    usdc = contractAt(world.devnet, world.usdc.address, USDC_ABI);
    permit2 = await placePermit2(world.devnet);
  });

  async function underPolicy(changes, run) {
    const path = world.env.ISCL_POLICY_PATH;
    const before = readFileSync(path, "utf8");
    const reload = async (text) => {
      writeFileSync(path, text);
      return (await asOperator(world, "POST", "/v1/policy/reload", {})).body.changes;
    };
    await reload(JSON.stringify({ ...policy, ...changes }));
    try {
      await run();
    } catch (error) {
      await reload(before);
      throw error;
    }
    return reload(before);
  }

  test("an EIP-2612 permit is shown as an allowance, and USDC takes it", async () => {
    const [agent, spender] = [await agentIn(world), randomAddress()];
    const permit = agent.permit(spender, 5_000_000n);
    const [signature, { summary }] = await Promise.all([agent.viem.signTypedData(permit), world.answer(true)]);
    expect(summary).toMatchObject({
      action: "permit",
      expectedOutcome: `Allow ${spender} to spend up to 5 USDC, by a signed permit`,
      spender,
      allowanceChanges: [{ spender, before: "0", after: "5000000" }],
      message: { standard: "eip2612", validUntil: Number(permit.message.deadline) * 1000 },
    });
    await usdc.send(ADMIN, "permit", agent.address, spender, 5_000_000n, permit.message.deadline, signature);
    expect(await usdc.read("allowance", agent.address, spender)).toBe(5_000_000n);
    expect(await agent.client.getIntent(summary.intentId, { wait: 50 })).toMatchObject({
      state: "signed",
      final: true,
    });
    expect(await refusal(agent.viem.signTypedData(agent.permit(spender, 1n)))).toBe(
      "-32003 The permit's nonce 0 is already used. The next is 1.",
    );
  });

  test("Uniswap's usual Permit2 permit, unlimited and for 30 days, is signed for a person and moves tokens", async () => {
    const [agent, spender] = [await agentIn(world), randomAddress()];
    await Promise.all([agent.address, spender].map((address) => world.devnet.fund(address, { eth: "1" })));
    await usdc.send(agent.address, "approve", permit2.address, maxUint256);
    const permit = permitSingle({ token: usdc.address, amount: maxUint160, spender });
    const [signature, { summary }] = await Promise.all([agent.viem.signTypedData(permit), world.answer(true)]);
    expect(summary).toMatchObject({
      expectedOutcome: `Allow ${spender} to spend an unlimited amount of USDC, by a signed permit in Permit2`,
      riskReasons: ["Unlimited allowance"],
      message: { standard: "permit2", allowanceUntil: permit.message.details.expiration * 1000 },
    });
    await permit2.send(spender, "permit", agent.address, permit.message, signature);
    await permit2.send(spender, "transferFrom", agent.address, spender, 7n, usdc.address);
    expect(await world.devnet.balanceOf(usdc.address, spender)).toBe(7n);
  });

  test("a permit is charged once and for good, and its signature reaches nobody but its client", async () => {
    const spender = randomAddress();
    const agent = await agentIn(world, { actions: ["permit"], spenders: [spender], limits: [{ amount: "10" }] });
    const permit = permitSingle({ token: usdc.address, amount: 6_000_000n, spender });
    const signatures = await Promise.all([1, 2, 3].map(() => agent.viem.signTypedData(permit)));
    await world.restart();
    const url = new FetchRequest(`${world.url}/rpc/8453`);
    url.setHeader("authorization", `Bearer ${agent.token}`);
    const provider = new JsonRpcProvider(url);
    onTestFinished(() => provider.destroy());
    const ethers = await provider.getSigner();
    signatures.push(await ethers.signTypedData(permit.domain, permit.types, permit.message));
    expect(new Set(signatures).size).toBe(1);
    expect(await agent.used()).toBe("6");

    const sign = (to) => refusal(agent.viem.signTypedData(agent.permit(to, 5_000_000n)));
    expect(await sign(spender)).toMatch(/^4100 .*6 of 10 USDC used, 5 asked/);
    expect(await sign(randomAddress())).toMatch(/^4100 .*does not name 0x\w+ as a spender/);

    const { ref } = (await agent.intents()).find(({ state }) => state === "signed");
    const events = await auditOf(world, "signature_created");
    expect(events[0].data.message).toMatchObject({ standard: "permit2", spender, amount: "6000000" });
    const rows = await world.daemon.store.db.selectFrom("signed_messages").selectAll().execute();
    const views = [await agent.client.getIntent(ref), (await asOperator(world, "GET", `/v1/intents/${ref}`)).body];
    expect(JSON.stringify([events, rows, views, world.logs])).not.toContain(signatures[0].slice(2, 40));
    const stranger = walletThrough(world.url, world.tokens.client, agent.address);
    expect(await refusal(stranger.signTypedData(permit))).toMatch(/^4100 .*not available to this client/);

    await asOperator(world, "POST", "/v1/freeze", {});
    const frozen = await refusal(agent.viem.signTypedData(permit));
    await asOperator(world, "POST", "/v1/unfreeze");
    expect(frozen).toMatch(/^4100 .*withheld/);
  });

  test("no other grant, and no threshold, covers a message", async () => {
    const party = randomAddress();
    const agent = await agentIn(world, { actions: ["transfer", "approve", "x402"], spenders: [party] });
    await agent.give({ asset: "ETH" });
    expect(await declined(agent.viem.signTypedData(agent.permit(party, 1n)))).toMatch(/^4001/);
    expect(await declined(agent.viem.signTypedData(agent.payment(party, 1n)))).toMatch(/^4001/);
    expect(await declined(agent.viem.signMessage({ message: signInTo("a.example", agent.address) }))).toMatch(/^4001/);
  });

  test("the policy's lists and caps hold, and turning messages off stops one that waits", async () => {
    const [agent, known] = [await agentIn(world), randomAddress()];
    const sign = (data) => refusal(agent.viem.signTypedData(data));
    await underPolicy({ contractAllowlist: [known], recipientAllowlist: [known], maxApprovalAmount: "9" }, async () => {
      expect(await sign(agent.permit(randomAddress(), 1n))).toMatch(/^4100 .*Contract 0x\w+ not in allowlist/);
      const tooMuch = permitSingle({ token: usdc.address, amount: 10n, spender: known });
      expect(await sign(tooMuch)).toMatch(/^4100 .*Approval amount 10 exceeds max 9/);
      expect(await sign(agent.payment(randomAddress(), 1n))).toMatch(/^4100 .*Recipient 0x\w+ not in allowlist/);
    });

    const waiting = sign(agent.permit(known, 1n));
    await world.pending();
    const changes = await underPolicy({ messages: false }, async () => {
      await world.answer(true);
      expect(await waiting).toMatch(/^4100 .*"messages": true/);
      expect(await sign(agent.permit(known, 1n))).toMatch(/^4200 eth_signTypedData_v4 is refused/);
    });
    expect(changes).toEqual([{ key: "messages", text: expect.stringContaining("WIDER") }]);
  });

  test("what lasts too long, has a foreign domain or is of another kind is refused by name", async () => {
    const [agent, spender] = [await agentIn(world), randomAddress()];
    const permit = agent.permit(spender, 1n);
    const single = (more = {}) => permitSingle({ token: usdc.address, amount: 1n, spender, ...more });
    const under = (data, domain) => ({ ...data, domain: { ...data.domain, ...domain } });
    const other = (primaryType) => ({
      domain: single().domain,
      primaryType,
      types: { [primaryType]: members("uint256 nonce") },
      message: { nonce: 1n },
    });
    const cases = [
      [agent.permit(spender, 1n, { deadline: maxUint256 }), /^-32602 .*deadline is too far ahead: the most is 2 hours/],
      [single({ expiration: 2 ** 48 - 1 }), /^-32602 .*expiration is too far ahead: the most is 31 days/],
      [agent.payment(spender, 1n, { validBefore: secondsFromNow(700) }), /^-32602 .*the most is 10 minutes/],
      [under(permit, { name: "USDC" }), /^-32003 The signing domain \(name "USDC", version "2"\) is not that of token/],
      [under(agent.payment(spender, 1n), { version: "1" }), /^-32003 The message's signing domain/],
      [under(permit, { verifyingContract: world.weth.address }), /^-32003 .*doesn't take EIP-2612 permits/],
      [under(permit, { chainId: 1 }), /^-32602 .*for chain 1/],
      [under(single(), { name: "Permit3" }), /^-32003 .*is not that of Permit2/],
      [under(single(), { verifyingContract: usdc.address }), /^-32602 A PermitSingle is signed only for Permit2/],
      [other("PermitBatch"), /^4200 The typed data "PermitBatch" is refused/],
      [other("PermitTransferFrom"), /^4200 The typed data "PermitTransferFrom" is refused/],
    ];
    for (const [data, why] of cases) expect(await refusal(agent.viem.signTypedData(data))).toMatch(why);
    for (const message of ["Hello", { raw: zeroHash }]) {
      expect(await refusal(agent.viem.signMessage({ message }))).toMatch(/^4200 This text is refused/);
    }
    for (const method of ["eth_sign", "eth_signTypedData", "eth_signTypedData_v3"]) {
      const params = [agent.address, zeroHash];
      expect(await refusal(agent.viem.request({ method, params }))).toContain(`4200 ${method} is refused`);
    }
    expect((await agent.intents()).filter(({ state }) => state !== "denied")).toEqual([]);
  });

  test("a request is withdrawn when its last caller hangs up", async () => {
    const agent = await agentIn(world);
    const permit = agent.permit(randomAddress(), 1n);
    const line = new AbortController();
    const gone = walletThrough(world.url, agent.token, agent.address, line.signal).signTypedData(permit);
    await world.pending();
    line.abort();
    await expect(gone).rejects.toThrow();
    await noneWaiting();
    const [signature] = await Promise.all([agent.viem.signTypedData(permit), world.answer(true)]);
    expect(signature).toHaveLength(132);
    expect((await agent.intents()).map(({ state }) => state)).toEqual(["signed", "cancelled"]);
  });

  test("a sign-in needs a person, or a grant that names its domain and all that it reaches", async () => {
    const agent = await agentIn(world);
    const { address } = agent;
    const message = signInTo("app.example", address, { statement: "Welcome back." });
    const [signature, { summary }] = await Promise.all([agent.viem.signMessage({ message }), world.answer(true)]);
    expect(summary).toMatchObject({
      expectedOutcome: "Sign in to app.example",
      message: { domain: "app.example", uri: "https://app.example/login", statement: "Welcome back." },
    });
    expect(await agent.viem.verifySiweMessage({ message, signature, domain: "app.example" })).toBe(true);

    const flags = ["--client", agent.name, "--wallet", address, "--chain", "base", "--domain", "App.example"];
    const { stdout } = await world.cli(["grant", "add", ...flags]);
    expect(stdout).toContain(`${agent.name} may sign in to app.example as ${address} on Base without asking.`);
    const sign = (domain, more?) => agent.viem.signMessage({ message: signInTo(domain, address, more) });
    // More than the wallet's hourly limit of transactions.
    for (const again of [signInTo("app.example", address), signInTo("app.example", address)]) {
      const signature = await agent.viem.signMessage({ message: again });
      expect(await verifyMessage({ address, message: again, signature })).toBe(true);
    }
    for (const domain of ["app.example.evil.example", "sub.app.example", "app.example:8443"]) {
      expect(await refusal(sign(domain))).toContain(`does not name ${domain} as a domain`);
    }
    const delegating = refusal(sign("app.example", { resources: ["urn:recap:eyJhdHQiOnt9fQ"] }));
    expect((await world.answer(false)).summary.violations).toMatchObject([{ code: "sign_in_elsewhere" }]);
    expect(await delegating).toMatch(/^4001/);
  });

  test("an EIP-3009 payment is confirmed by the chain, keeps its nonce to itself, and is freed only unused", async () => {
    const [agent, to] = [await agentIn(world, { actions: ["eip3009"] }), randomAddress()];
    await world.devnet.fund(to, { eth: "1" });
    for (const type of ["TransferWithAuthorization", "ReceiveWithAuthorization"]) {
      const payment = agent.payment(to, 2_000_000n, { validAfter: secondsFromNow(-600) }, type);
      const { from, value, validAfter, validBefore, nonce } = payment.message;
      const signature = await agent.viem.signTypedData(payment);
      expect(await refusal(agent.viem.signTypedData(agent.payment(to, 1n, { nonce })))).toMatch(/nonce has already/);
      const method = type[0].toLowerCase() + type.slice(1);
      await usdc.send(to, method, from, to, value, validAfter, validBefore, nonce, signature);
      expect(await agent.viem.signTypedData(payment)).toBe(signature);
    }
    expect(await world.devnet.balanceOf(usdc.address, to)).toBe(4_000_000n);
    const ends = async () =>
      (await agent.intents()).filter(({ state }) => state !== "denied").map(({ state }) => state);
    await expect.poll(ends, { interval: 100 }).toEqual(["confirmed", "confirmed"]);

    await agent.viem.signTypedData(agent.payment(to, 90_000_000n, { validBefore: secondsFromNow(30) }));
    expect(await agent.used()).toBe("94");
    expect(await refusal(agent.viem.signTypedData(agent.payment(to, 7_000_000n)))).toMatch(/Insufficient balance/);
    await world.devnet.rpc("evm_mine", [Number(secondsFromNow(40))]);
    await expect.poll(ends, { interval: 100 }).toEqual(["expired", "confirmed", "confirmed"]);
    expect(await agent.used()).toBe("4");
  });
});

describe("messages on two nodes", () => {
  const world = sharedWorld({ dialect: "postgres", policy: { messages: true } });

  test("permits and payments that race for one budget get just what it holds, each once", async () => {
    const spender = randomAddress();
    const grant = { actions: ["permit", "eip3009"], spenders: [spender], limits: [{ amount: "10", window: "1h" }] };
    const agent = await agentIn(world, grant);
    const nodes = [agent.viem, walletThrough((await world.addNode()).url, agent.token, agent.address)];
    const messages = Array.from({ length: 24 }, (_, index) =>
      index % 3 === 0
        ? agent.payment(spender, 1_000_000n)
        : agent.permit(spender, 1_000_000n, { nonce: BigInt(index) }),
    );
    const asked = messages.flatMap((data) => nodes.map((node) => node.signTypedData(data).catch(({ code }) => code)));
    const answers = await Promise.all(asked);
    const signatures = answers.filter((answer) => answer !== 4100);
    expect(signatures).toEqual(Array(20).fill(expect.stringMatching(/^0x\w{130}$/)));
    expect(new Set(signatures).size).toBe(10);
    expect(await agent.used()).toBe("10");
    expect(await auditOf(world, "signature_created")).toHaveLength(10);
  });
});
