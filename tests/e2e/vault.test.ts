import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { auditApi } from "@clavion/types/internal/api/audit";
import { sealEnvelope } from "@clavion/types/internal/api/envelope";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { describe, expect, test } from "vitest";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, PASSPHRASE, randomAddress } from "../support/world.js";

const NEXT = "crème brûlée für alle";

async function send(client, route, contents, to = client) {
  const envelope = sealEnvelope(await call(client, vaultApi.exchange), route, contents);
  return call(to, route, { body: { envelope } });
}
const unseal = (client, passphrase = PASSPHRASE) => send(client, vaultApi.unseal, { passphrase });

async function pays(world, client = world.client) {
  const to = randomAddress();
  await world.pay(world.intent({ type: "transfer_native", to, amount: "1000" }), client);
  expect(await world.devnet.balanceOf("ETH", to)).toBe(1000n);
}

async function recorded(world, event) {
  return (await call(world.operator, auditApi.events, { query: { event } })).events;
}

describe.each(DIALECTS)("on %s", (dialect) => {
  test("a sealed vault moves nothing, even for an approved intent, until it is unsealed", async () => {
    const world = await ownWorld({ dialect });
    const to = randomAddress();
    const intent = world.intent({ type: "transfer_native", to, amount: "1000" });
    const [{ approvalTokenId }] = await Promise.all([world.client.txApproveRequest(intent), world.answer(true)]);
    expect(await call(world.operator, vaultApi.seal)).toEqual({ state: "sealed" });

    const attempt = () => world.http("POST", "/v1/tx/sign-and-send", { body: { intent, approvalTokenId } });
    expect(await attempt()).toMatchObject({ status: 403, body: { error: "signing_failed" } });
    await expect(unseal(world.operator, NEXT)).rejects.toMatchObject({ status: 403, code: "wrong_passphrase" });
    expect(await world.devnet.balanceOf("ETH", to)).toBe(0n);

    expect(await unseal(world.operator)).toEqual({ state: "unsealed", policyChanges: [] });
    expect((await attempt()).status).toBe(200);
    await expect.poll(() => world.devnet.balanceOf("ETH", to), { timeout: 30_000 }).toBe(1000n);
    for (const event of ["vault_sealed", "passphrase_refused", "vault_unsealed"]) {
      expect((await recorded(world, event))[0].actor).toMatchObject({ name: "operator", role: "operator" });
    }
  });

  test("wallets, tokens and the log outlive a passphrase change and a rotation", async () => {
    const world = await ownWorld({ dialect });
    await send(world.operator, vaultApi.changePassphrase, {
      passphrase: PASSPHRASE,
      newPassphrase: NEXT.normalize("NFC"),
    });
    await expect(send(world.operator, vaultApi.rotate, { passphrase: PASSPHRASE })).rejects.toMatchObject({
      status: 403,
    });
    const [rotated] = await Promise.all([send(world.operator, vaultApi.rotate, { passphrase: NEXT }), pays(world)]);
    expect(rotated).toEqual({ rootKeyVersion: 2 });

    await expect(world.restart()).rejects.toThrow(/The passphrase in .* is wrong/);
    writeFileSync(world.env.CLAVION_PASSPHRASE_FILE, `\ufeff${NEXT.normalize("NFD")}\r\n\r\n`, "utf16le");
    await world.restart();
    await pays(world);
    expect(await call(world.operator, vaultApi.get)).toMatchObject({ rootKeys: [{ version: 2 }, { version: 1 }] });
    expect(await call(world.operator, auditApi.verify, { body: {} })).toMatchObject({
      ok: true,
      signaturesChecked: true,
    });
    expect(JSON.stringify([world.logs, await call(world.operator, auditApi.export)])).not.toMatch(
      /brûlée|for the tests/,
    );
  });

  test("wrong guesses are slowed, in parallel and across a restart too", async () => {
    const world = await ownWorld({ dialect });
    const guesses = await Promise.allSettled(Array.from({ length: 12 }, () => unseal(world.operator, NEXT)));
    const tried = guesses.filter(({ reason }) => reason.code === "wrong_passphrase").length;
    // On a slow machine, the first short pauses can run out meanwhile.
    expect(tried).toBeGreaterThanOrEqual(5);
    expect(tried).toBeLessThan(10);
    for (let more = 0; more < 7; more++) {
      world.advanceClock(60_000);
      await expect(unseal(world.operator, NEXT)).rejects.toMatchObject({ code: "wrong_passphrase" });
    }
    await world.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    await expect(unseal(world.operator)).rejects.toMatchObject({
      status: 429,
      message: expect.stringMatching(/again in \d+ s/),
    });
    world.advanceClock(60_000);
    await unseal(world.operator);
    await expect(unseal(world.operator, NEXT)).rejects.toMatchObject({ code: "wrong_passphrase" });
  });
});

test("an exchange works once, for a minute, and on one route", async () => {
  const world = await ownWorld();
  const make = async (route = vaultApi.unseal, contents = { passphrase: PASSPHRASE }) =>
    sealEnvelope(await call(world.operator, vaultApi.exchange), route, contents);
  const post = (envelope) => call(world.operator, vaultApi.unseal, { body: { envelope } });

  const envelope = await make();
  const twice = await Promise.allSettled([post(envelope), post(envelope)]);
  expect(twice.map(({ reason }) => reason?.status ?? 200).sort()).toEqual([200, 400]);
  await expect(post(await make(vaultApi.rotate))).rejects.toThrow("does not open");
  await expect(post(await make(vaultApi.unseal, { passphrase: 7 }))).rejects.toThrow("holds no valid passphrase");
  await expect(call(world.operator, vaultApi.unseal, { body: { passphrase: PASSPHRASE } })).rejects.toMatchObject({
    status: 400,
  });
  await expect(send(world.operator, vaultApi.setUp, { passphrase: NEXT })).rejects.toMatchObject({ status: 409 });
  const late = await make();
  world.advanceClock(60_000);
  await expect(post(late)).rejects.toThrow("unknown, used or expired");
});

test("nodes share an exchange and a seal, and each is unsealed on its own", async () => {
  const world = await ownWorld({ dialect: "postgres" });
  const second = await world.addNode({ CLAVION_PASSPHRASE_FILE: undefined });
  const there = world.as(world.tokens.operator, second.url);
  expect(second.daemon.vault.state()).toBe("sealed");

  await send(world.operator, vaultApi.unseal, { passphrase: PASSPHRASE }, there);
  await send(world.operator, vaultApi.rotate, { passphrase: PASSPHRASE });
  await pays(world, world.as(world.tokens.client, second.url));

  await call(there, vaultApi.seal);
  await expect.poll(() => world.daemon.vault.state(), { timeout: 30_000 }).toBe("sealed");
  await unseal(there);
  expect([world.daemon.vault.state(), second.daemon.vault.state()]).toEqual(["sealed", "unsealed"]);
  expect(await call(there, auditApi.verify, { body: {} })).toMatchObject({ ok: true });
});

test("`clavion unseal` takes a piped passphrase, and shows what changed in the policy file", async () => {
  const world = await ownWorld();
  const piped = (stdin) => world.cli(["unseal"], { env: { CLAVION_PASSPHRASE_FILE: undefined }, stdin });
  expect((await world.cli(["seal", "--json"])).json).toEqual({ state: "sealed" });
  writeFileSync(join(world.folder, "policy.json"), '{"maxTxPerHour": 7}');
  expect(await piped("")).toMatchObject({ status: 1, stderr: expect.stringContaining("No passphrase was given") });
  expect(await piped(`${PASSPHRASE}\n`)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/maxTxPerHour: 100000 -> 7/),
  });

  await call(world.operator, vaultApi.seal);
  writeFileSync(join(world.folder, "policy.json"), '{"maxTxPerHuor": 7}');
  expect((await world.cli(["unseal"])).stdout).toMatch(/earlier policy stays in force.*maxTxPerHuor/);
});
