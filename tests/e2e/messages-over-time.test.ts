// What becomes of messages as clocks move, rights end, keys change and backups are restored.
import { sealEnvelope } from "@clavion/types/internal/api/envelope";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { stringify } from "viem";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { approvalCard } from "../../apps/core/dist/cli/approvals/card.js";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import { secondsFromNow, signInTo, usdcAuthorization, usdcPermit, walletThrough } from "../support/messages.js";
import { freshDatabaseUrl } from "../support/stores.js";
import { ownWorld, PASSPHRASE, randomAddress, sharedWorld } from "../support/world.js";

const MINUTE = 60_000;
const SPENDER = randomAddress();
const PERMITS = { actions: ["permit", "eip3009"], spenders: [SPENDER], limits: [{ amount: "10", window: "1h" }] };
const signInsTo = (...domains) => ({ actions: ["sign_in"], domains, asset: undefined, limits: undefined });

async function agentIn(world, ...grants) {
  const { id, address } = await world.addWallet({ usdc: "100" });
  const { name, token } = await world.addClient(undefined, [id]);
  for (const grant of grants) await giveGrant(world, { client: name, wallet: address, ...grant });
  const viem = () => walletThrough(world.url, token, address);
  const orRefusal = ({ code, details }) => `${code} ${details}`;
  return {
    address,
    name,
    token,
    sign: (data) => viem().signTypedData(data).catch(orRefusal),
    signText: (message) => viem().signMessage({ message }).catch(orRefusal),
    permit: (value, more = {}) => usdcPermit(world.usdc.address, { owner: address, spender: SPENDER, value, ...more }),
    payment: (value, more = {}) =>
      usdcAuthorization(world.usdc.address, { from: address, to: SPENDER, value, ...more }),
    async used() {
      const { grants } = (await world.http("GET", "/v1/budgets", { token })).body;
      return grants.find(({ actions }) => actions.includes("permit")).meters[0].used;
    },
  };
}

const SIGNATURE = /^0x\w{130}$/;

describe("on one daemon, with a block each second", () => {
  const world = sharedWorld({ policy: { messages: true }, blockTime: 1 });
  const setClock = (offsetMs: number) => world.advanceClock(Date.now() + offsetMs - world.now());
  afterEach(() => setClock(0));

  test("a permit that is signed while the clock is behind still counts once it is put right", async () => {
    const agent = await agentIn(world, PERMITS);
    setClock(-90 * MINUTE);
    expect(await agent.sign(agent.permit(10_000_000n, { deadline: secondsFromNow(900) }))).toMatch(SIGNATURE);
    setClock(0);
    expect(await agent.sign(agent.permit(10_000_000n, { nonce: 1n }))).toMatch(/^4100 .*10 of 10 USDC used/);
  });

  test("a permit that is signed while the clock is ahead doesn't hold its budget until then", async () => {
    const agent = await agentIn(world, PERMITS);
    const week = 7 * 24 * 60 * MINUTE;
    setClock(week);
    const ahead = agent.permit(10_000_000n, { deadline: secondsFromNow(week / 1000 + 900) });
    expect(await agent.sign(ahead)).toMatch(SIGNATURE);
    setClock(0);
    expect(await agent.sign(agent.permit(1n))).toMatch(/^4100 .*10 of 10 USDC used/);
    setClock(70 * MINUTE);
    expect(await agent.sign(agent.permit(1n, { deadline: secondsFromNow(7200) }))).toMatch(SIGNATURE);
  });

  test("a request is taken off the cards when its message runs out", async () => {
    const agent = await agentIn(world);
    const validBefore = secondsFromNow(120);
    const signing = agent.sign(agent.payment(1n, { validBefore }));
    const { expiresAt } = await world.pending();
    setClock(2 * MINUTE);
    onTestFinished(async () => {
      for (const { requestId } of (await world.approver.pendingApprovals()).pending)
        await world.approver.submitDecision(requestId, false);
    });
    expect(expiresAt).toBe(Number(validBefore) * 1000);
    expect(await signing).toMatch(/^4001 .*Nobody answered/);
  });

  test("a sign-in's card has every field that its writer is free to fill", async () => {
    const agent = await agentIn(world);
    const fields = { nonce: "sessionKey0123456789", requestId: "I_sell_my_account" };
    const signing = agent.signText(signInTo("app.example", agent.address, fields));
    const card = approvalCard((await world.answer(false)).summary, 60);
    expect(await signing).toMatch(/^4001/);
    expect(card).toMatch(/Nonce\W+unverified\) "sessionKey0123456789"/);
    expect(card).toMatch(/Request ID\W+unverified\) "I_sell_my_account"/);
  });

  test("a grant for a domain doesn't cover its plain HTTP, unless that is on this machine", async () => {
    const agent = await agentIn(world, signInsTo("app.example", "localhost:3000"));
    const sign = (domain, more) => agent.signText(signInTo(domain, agent.address, more));
    expect(await sign("app.example", { scheme: "https" })).toMatch(SIGNATURE);
    expect(await sign("localhost:3000", { scheme: "http", uri: "http://localhost:3000" })).toMatch(SIGNATURE);
    for (const plain of [{ scheme: "http" }, { uri: "HTTP://app.example/login" }]) {
      const signing = sign("app.example", plain);
      const asked = await Promise.race([signing, world.answer(false)]);
      expect(asked.summary?.reasons).toEqual([expect.stringContaining("plain HTTP")]);
      expect(await signing).toMatch(/^4001/);
    }
  });

  test("a sign-in asks the provider nothing, and so wins back none of its client's share of it", async () => {
    const agent = await agentIn(world, signInsTo("app.example"), PERMITS);
    const givenBack = vi.spyOn(world.daemon.chains.get(world.chainId), "noteSignature");
    onTestFinished(() => givenBack.mockRestore());
    expect(await agent.signText(signInTo("app.example", agent.address))).toMatch(SIGNATURE);
    expect(await agent.sign(agent.permit(1n))).toMatch(SIGNATURE);
    expect(givenBack).toHaveBeenCalledOnce();
  });

  test("the callers of a signed payment are forgotten, and its retry is still answered", async () => {
    const agent = await agentIn(world, PERMITS);
    const payment = agent.payment(1n);
    const signature = await agent.sign(payment);
    expect(signature).toMatch(SIGNATURE);
    const callers = () => world.daemon.store.db.selectFrom("callers").selectAll().execute();
    await expect.poll(callers, { interval: 100, timeout: 15_000 }).toEqual([]);
    expect(await agent.sign(payment)).toBe(signature);
  });

  test("a nonce in capitals is the same nonce, and odd text in a domain is only a wrong domain", async () => {
    const agent = await agentIn(world, PERMITS);
    expect(await agent.sign(agent.payment(1n, { nonce: `0x${"ab".repeat(32)}` }))).toMatch(SIGNATURE);
    expect(await agent.sign(agent.payment(2n, { nonce: `0x${"AB".repeat(32)}` }))).toMatch(/nonce has already/);
    for (const name of ["USD\0Coin", "USD Coin\ud800", "\u202eUSD Coin"]) {
      for (const data of [agent.permit(1n), agent.payment(1n)]) {
        expect(await agent.sign({ ...data, domain: { ...data.domain, name } })).toMatch(/^-32003 .*signing domain/);
      }
    }
  });

  test("a signature that waits in a batch is withheld from a client that is revoked meanwhile", async () => {
    const agent = await agentIn(world, PERMITS);
    const before = (await auditOf(world, "signature_created")).length;
    const body = [
      { id: 1, method: "eth_signTypedData_v4", params: [agent.address, stringify(agent.permit(1n))] },
      { id: 2, method: "personal_sign", params: [signInTo("app.example", agent.address), agent.address] },
    ];
    const batch = world.http("POST", "/rpc/8453", { token: agent.token, body });
    await world.pending();
    await expect.poll(() => auditOf(world, "signature_created")).toHaveLength(before + 1);
    expect(await world.cli(["client", "revoke", agent.name])).toMatchObject({ status: 0 });
    expect((await batch).body.map((reply) => Object.hasOwn(reply, "error"))).toEqual([true, true]);
  });
});

test("a retry gets the same signature, uncharged, after a rotation, a restore and a move to PostgreSQL", async () => {
  const world = await ownWorld({ policy: { messages: true } });
  const agent = await agentIn(world, PERMITS, signInsTo("app.example"));
  const permit = agent.permit(6_000_000n);
  const payment = agent.payment(1_000_000n, { validBefore: secondsFromNow(590) });
  const signIn = signInTo("app.example", agent.address);
  const askForAll = () => Promise.all([agent.sign(permit), agent.sign(payment), agent.signText(signIn)]);
  const signatures = await askForAll();
  expect(signatures).toEqual(Array(3).fill(expect.stringMatching(SIGNATURE)));

  const exchange = await call(world.operator, vaultApi.exchange);
  const envelope = sealEnvelope(exchange, vaultApi.rotate, { passphrase: PASSPHRASE });
  expect(await call(world.operator, vaultApi.rotate, { body: { envelope } })).toEqual({ rootKeyVersion: 2 });
  expect(await askForAll()).toEqual(signatures);

  const { file } = (await world.cli(["backup", world.folder, "--json"])).json;
  await world.stopDaemon();
  expect(await world.cli(["restore", file, "--replace"])).toMatchObject({ status: 0 });
  await world.restart();
  expect(await askForAll()).toEqual(Array(3).fill(expect.stringMatching(/^4100 .*withheld/)));
  await asOperator(world, "POST", "/v1/unfreeze");
  expect(await askForAll()).toEqual(signatures);

  const postgres = { CLAVION_DATABASE_URL: await freshDatabaseUrl() };
  await world.stopDaemon();
  expect(await world.cli(["move-to-postgres"], { env: postgres })).toMatchObject({ status: 0 });
  await world.restart(postgres);
  expect(await askForAll()).toEqual(signatures);
  expect(await agent.used()).toBe("7");
  expect(await auditOf(world, "signature_created")).toHaveLength(3);
});
