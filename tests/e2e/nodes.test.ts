import { join } from "node:path";
import { locks } from "@clavion/store";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { queryPostgres } from "../support/postgres.js";
import { spawnDaemon } from "../support/processes.js";
import { freshLocation } from "../support/stores.js";
import { randomAddress, sharedWorld } from "../support/world.js";

const startThree = (env, folder: string) =>
  Promise.all(["a", "b", "c"].map((name) => spawnDaemon({ ...env, ISCL_PORT: "0", CLAVION_HOME: join(folder, name) })));

it("starts three nodes together on an empty database", async () => {
  const { folder, databaseUrl } = await freshLocation("postgres");
  const nodes = await startThree({ CLAVION_DATABASE_URL: databaseUrl }, folder);
  onTestFinished(async () => void (await Promise.all(nodes.map((node) => node.stop()))));
  for (const { url } of nodes) {
    const reply = await fetch(`${url}/v1/health/ready`);
    expect([reply.status, await reply.json()]).toEqual([503, { ready: false, reason: "unbootstrapped" }]);
  }
  expect(await queryPostgres(databaseUrl, "select 1 from server_identity")).toHaveLength(1);
});

describe("three processes on one PostgreSQL", () => {
  const world = sharedWorld({ dialect: "postgres", policy: { requireApprovalAbove: { valueWei: "1000" } } });
  let nodes: Awaited<ReturnType<typeof startThree>> = [];
  beforeAll(async () => {
    nodes = await startThree(world.env, world.folder);
  });
  afterAll(() => Promise.all(nodes.map((node) => node.stop())));

  const on = (index: number, token = world.tokens.client) => world.as(token, nodes[index].url);
  const transfer = (to: string, amount: string, more = {}) =>
    world.intent({ type: "transfer_native", to, amount }, more);
  async function operate(index: number, method: string, path: string) {
    const headers = { authorization: `Bearer ${world.tokens.operator}` };
    expect((await fetch(nodes[index].url + path, { method, headers })).status).toBe(200);
  }
  const refusals = (ask) => Promise.all([0, 1, 2].map((index) => ask(index).catch((error) => error.code)));

  it("answers a request that waits on one with a decision on another, and pays on the third", async () => {
    const to = randomAddress();
    const intent = transfer(to, "5000");
    const waiting = on(0).txApproveRequest(intent);
    await on(1, world.tokens.approver).submitDecision((await world.pending(intent.id)).requestId, true);
    const { approvalTokenId } = await waiting;
    await on(2).txSignAndSend({ intent, approvalTokenId });
    await expect.poll(() => world.devnet.balanceOf("ETH", to)).toBe(5000n);
  });

  it("pays once what is sent to all of them at the same time", async () => {
    const to = randomAddress();
    const intents = Array.from({ length: 8 }, () => transfer(to, "1"));
    await Promise.all(intents.flatMap((intent) => [0, 1, 2].map((index) => on(index).txSignAndSend({ intent }))));
    for (const { id } of intents) expect((await on(0).getIntent(id, { wait: 60 })).state).toBe("confirmed");
    expect(await world.devnet.balanceOf("ETH", to)).toBe(8n);
  });

  it("is frozen everywhere at once", async () => {
    const to = randomAddress();
    await operate(0, "POST", "/v1/freeze");
    const outcomes = await refusals((index) => on(index).txSignAndSend({ intent: transfer(to, "1") }));
    await operate(1, "POST", "/v1/unfreeze");
    expect(outcomes).toEqual(["policy_denied", "policy_denied", "policy_denied"]);
    await on(2).txSignAndSend({ intent: transfer(to, "10") });
    await expect.poll(() => world.devnet.balanceOf("ETH", to)).toBe(10n);
  });

  it("revokes everywhere at once", async () => {
    const { id, token } = await world.addClient();
    for (const index of [0, 1, 2]) expect((await on(index, token).wallets()).wallets).toHaveLength(1);
    await operate(2, "DELETE", `/v1/clients/${id}`);
    const outcomes = await refusals((index) =>
      on(index, token).txSignAndSend({ intent: transfer(randomAddress(), "1") }),
    );
    expect(outcomes).toEqual(["unauthorized", "unauthorized", "unauthorized"]);
  });

  it("pays from one wallet while many wait for another's lock", async () => {
    const other = await world.addWallet();
    const { token } = await world.addClient(undefined, [other.id]);
    const [stalled, served] = [randomAddress(), randomAddress()];
    let queued: Promise<unknown>;
    await world.daemon.store.transaction(
      async (tx) => {
        await tx.lock(locks.wallet(world.wallet));
        queued = Promise.all(Array.from({ length: 20 }, () => on(0).txSignAndSend({ intent: transfer(stalled, "1") })));
        const waiters = "select 1 from pg_stat_activity where wait_event = 'advisory' and datname = current_database()";
        await expect.poll(() => queryPostgres(world.env.CLAVION_DATABASE_URL, waiters)).not.toEqual([]);
        await on(0, token).txSignAndSend({ intent: transfer(served, "7", { walletAddress: other.address }) });
        await expect.poll(() => world.devnet.balanceOf("ETH", served)).toBe(7n);
        expect(await world.devnet.balanceOf("ETH", stalled)).toBe(0n);
      },
      { patient: true },
    );
    await queued;
    await expect.poll(() => world.devnet.balanceOf("ETH", stalled)).toBe(20n);
  });
});
