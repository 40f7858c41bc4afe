import { readFileSync } from "node:fs";
import { join } from "node:path";
import { chainsApi } from "@clavion/types/internal/api/chains";
import { sealEnvelope } from "@clavion/types/internal/api/envelope";
import { policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { payTool } from "@clavion/types/tools";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { queryPostgres } from "../support/postgres.js";
import { runClavion } from "../support/processes.js";
import { startRpcProxy } from "../support/rpc-proxy.js";
import { PASSPHRASE, RPC_KEY, randomAddress, sharedWorld } from "../support/world.js";

// Two nodes on one PostgreSQL, with no policy file and no RPC URL in their environment. The tests run in order.
const world = sharedWorld({ dialect: "postgres", env: { ISCL_POLICY_PATH: undefined, ISCL_RPC_URL_8453: undefined } });
let second: Awaited<ReturnType<typeof world.addNode>>;
beforeAll(async () => {
  second = await world.addNode();
});

const url = () => `${world.proxy.url}/v2/${RPC_KEY}`;
const sql = (text: string) => queryPostgres(world.env.CLAVION_DATABASE_URL, text);
const chainsOf = (node) => call(world.as(world.tokens.operator, node.url), chainsApi.list, {});
const idsOn = async (node) => (await chainsOf(node)).chains.map(({ chainId }) => chainId);
const transfer = (to: string) => world.intent({ type: "transfer_native", to, amount: "5" });
const remove = (force?) => call(world.operator, chainsApi.remove, { params: { chain: "base" }, query: { force } });
const set = (body, node = world) => call(world.as(world.tokens.operator, node.url), policyKeysApi.set, { body });
const events = async (name: string) =>
  (await world.http("GET", `/v1/audit/events?event=${name}`, { token: world.tokens.operator })).body.events;

async function add(urls: string, chain = "base") {
  const envelope = sealEnvelope(await call(world.operator, vaultApi.exchange), chainsApi.add, { urls });
  return call(world.operator, chainsApi.add, { params: { chain }, body: { envelope } });
}

async function ownNode(env) {
  const node = await world.addNode(env);
  onTestFinished(node.stop);
  return node;
}

async function paysThrough(node) {
  const to = randomAddress();
  expect((await world.pay(transfer(to), world.as(world.tokens.client, node.url))).state).toBe("confirmed");
  expect(await world.devnet.balanceOf("ETH", to)).toBe(5n);
}

describe("stored chains", () => {
  test("a URL that fails its trial is not stored, and is not repeated", async () => {
    const wrong = await world.cli(["chain", "add", "optimism"], { stdin: url() });
    expect(wrong).toMatchObject({ status: 1, stderr: expect.stringContaining("serves chain 8453, not 10") });
    const asArgument = await world.cli(["chain", "add", url()]);
    expect(asArgument.stderr).toContain("is no argument");
    world.proxy.fault = () => ({ error: { code: -32000, message: `bad key ${RPC_KEY} for ${url()}` } });
    const echoing = await add(url()).catch((error) => error);
    world.proxy.reset();
    expect(echoing).toMatchObject({ status: 400, message: expect.stringContaining("Nothing was stored") });
    expect(JSON.stringify([wrong, asArgument, echoing.body])).not.toMatch(/rpc-key|127\.0\.0\.1/);
    expect(await sql("select * from rpc_urls")).toEqual([]);
  });

  test("one that is added on one node pays on the other, without a restart", async () => {
    const { stdout } = await world.cli(["chain", "add", "base"], { stdin: `\ufeff${url()}\r\n` });
    expect(stdout).toContain("The URL answers as Base (8453). Stored.");
    expect(await idsOn(world)).toEqual([8453]);
    await expect.poll(() => idsOn(second)).toEqual([8453]);
    await paysThrough(second);
    expect((await world.cli(["chain", "list"])).stdout).toMatch(/Base +8453 +1 +stored +at block \d+/);
    expect(await events("chain_added")).toMatchObject([{ data: { chainId: 8453, urls: 1, replaced: false } }]);
    expect(await call(world.client, chainsApi.list, {})).not.toHaveProperty("stored");
  });

  test("a variable goes before it, and a new URL takes the old one's place on every node", async () => {
    const other = await startRpcProxy(world.devnet.rpcUrl);
    onTestFinished(other.close);
    const overridden = await ownNode({ ISCL_RPC_URL_8453: other.url });
    const balanceOn = (node) => world.as(world.tokens.client, node.url).balance(world.usdc.address, randomAddress());
    expect((await chainsOf(overridden)).stored).toMatchObject([{ state: "overridden" }]);
    await balanceOn(overridden);
    expect(other.count("eth_call")).toBe(1);

    expect(await add(other.url)).toMatchObject({ replaced: true });
    other.reset();
    await expect.poll(() => balanceOn(second).then(() => other.count("eth_call"))).toBeGreaterThan(0);
    await add(url());
  });

  test("a node that starts sealed says so, and has the chain as soon as it is unsealed, after a rotation too", async () => {
    await world.daemon.vault.rotateRootKey(PASSPHRASE);
    const sealed = await ownNode({ CLAVION_PASSPHRASE_FILE: undefined });
    const balance = () => world.as(world.tokens.client, sealed.url).balance(world.usdc.address, world.wallet);
    expect(await chainsOf(sealed)).toMatchObject({ chains: [], stored: [{ chainId: 8453, state: "sealed" }] });
    await expect(balance()).rejects.toMatchObject({ code: "vault_sealed", message: expect.stringContaining("Base") });
    await sealed.daemon.vault.unseal(PASSPHRASE);
    expect(sealed.daemon.chains.ids).toEqual([8453]);
    await paysThrough(sealed);
  });

  test("a payment in flight holds a removal back; forced, it is followed again once there is a URL", async () => {
    const to = randomAddress();
    const intent = transfer(to);
    await world.client.submitIntent(intent);
    await expect(remove()).rejects.toMatchObject({
      status: 409,
      message: expect.stringContaining("requests that wait"),
    });
    await world.devnet.rpc("evm_setAutomine", [false]);
    await world.answer(true, intent.id);
    await expect.poll(async () => (await world.client.getIntent(intent.id)).state).toBe("broadcast");
    expect((await world.cli(["chain", "remove", "base"])).stderr).toContain("transactions that are not final");
    expect(await idsOn(world)).toEqual([8453]);

    expect((await remove("true")).warnings).toEqual([expect.stringContaining("may still be mined")]);
    await expect.poll(() => idsOn(second)).toEqual([]);
    await expect(world.client.submitIntent(transfer(to))).rejects.toMatchObject({ code: "no_rpc_client" });
    await world.devnet.rpc("evm_setAutomine", [true]);
    await world.devnet.rpc("evm_mine", []);
    await add(url());
    expect((await world.client.getIntent(intent.id, { wait: 50 })).state).toBe("confirmed");
    expect(await world.devnet.balanceOf("ETH", to)).toBe(5n);
  });

  test("a backup holds it encrypted and brings it back, and no log or event holds it", async () => {
    const file = join(world.folder, "all.backup");
    await world.cli(["backup", file]);
    const restored = { ...world.env, CLAVION_DATABASE_URL: undefined, CLAVION_HOME: join(world.folder, "restored") };
    await runClavion(["restore", file], restored);
    const { json } = await runClavion(["chain", "list", "--json"], restored);
    expect(json).toMatchObject({ chains: [{ providers: [{ state: "healthy" }] }], stored: [{ state: "in_use" }] });
    const database = readFileSync(join(restored.CLAVION_HOME, "clavion.db"), "latin1");
    expect(database).toContain("chain_removed");
    expect([database, world.logs.join(), JSON.stringify(json)].join()).not.toContain(RPC_KEY);
  });

  test("a row that is copied to another chain is not used, and is reported", async () => {
    await sql("insert into rpc_urls select 10, urls, added_by, added_at from rpc_urls");
    const node = await ownNode({});
    expect(await idsOn(node)).toEqual([8453]);
    expect((await chainsOf(node)).stored).toMatchObject([{ chainId: 10, state: "damaged" }, { state: "in_use" }]);
    await expect.poll(() => events("integrity_failure")).toMatchObject([{ data: { table: "rpc_urls", row: "10" } }]);
    await call(world.operator, chainsApi.remove, { params: { chain: "10" } });
    await expect.poll(async () => (await chainsOf(node)).stored).toHaveLength(1);
  });
});

describe("policy set", () => {
  test("a grant warns of the hourly limit, a denial names it, and raising it lets the payment through", async () => {
    const flags = "--client agent --wallet main --chain base --asset ETH --limit 1/24h".split(" ");
    expect((await world.cli(["grant", "add", ...flags])).stdout).toMatch(/Warning: .*maxTxPerHour.* more than 10 /);
    await set({ key: "maxTxPerHour", value: "3" });
    const note =
      /The policy's maxTxPerHour governs this, and an operator can change it\. It frees up at [\d-]+ [\d:]+ UTC\./;
    for (const route of ["build", "sign-and-send"]) {
      const intent = transfer(randomAddress());
      const { body } = await world.http("POST", `/v1/tx/${route}`, { body: route === "build" ? intent : { intent } });
      expect(body.reasons).toEqual(["Rate limit exceeded: 3 transactions in the past hour (limit: 3)"]);
      expect(body.message).toMatch(note);
    }
    const pay = () =>
      payTool.run(world.as(world.tokens.client, second.url), { to: randomAddress(), amount: "0.1", asset: "ETH" });
    expect((await pay()).text).toMatch(note);

    expect((await world.cli(["policy", "set", "maxTxPerHour", "60"])).stdout).toBe(
      "Now in force:\n  maxTxPerHour: 3 -> 60\n",
    );
    expect((await pay()).outcome).toBe("done");
    expect((await events("policy_accepted"))[0]).toMatchObject({
      data: { changes: [{ key: "maxTxPerHour", text: "3 -> 60" }] },
    });
  });

  test("changes made at once on two nodes are all kept, and of two from the same value one is refused", async () => {
    const addresses = Array.from({ length: 8 }, randomAddress);
    const nodes = [world, second];
    await Promise.all([
      ...addresses.map((value, index) => set({ key: "contractAllowlist", value, entries: "add" }, nodes[index % 2])),
      set({ key: "maxRiskScore", value: "40" }, second),
    ]);
    const rivals = await Promise.allSettled(
      nodes.map((node, index) => set({ key: "maxRiskScore", value: `3${index}`, was: "40" }, node)),
    );
    expect(rivals.map((rival) => rival.reason?.status ?? 200).sort()).toEqual([200, 409]);
    await world.restart();
    const { policy } = await world.daemon.policy.state();
    expect(policy.contractAllowlist.toSorted()).toEqual(addresses.toSorted());
    expect(policy).toMatchObject({ maxTxPerHour: 60, maxRiskScore: 30 + rivals.findIndex((rival) => rival.value) });
  });

  test("a bad value is refused and recorded, and a node that has a policy file sends the operator there", async () => {
    await expect(set({ key: "maxTxPerHour", value: "many" })).rejects.toThrow("must be a whole number");
    expect(await events("policy_refused")).toHaveLength(1);
    const withFile = await ownNode({ ISCL_POLICY_PATH: join(world.folder, "policy.json") });
    await expect(set({ key: "maxTxPerHour", value: "5" }, withFile)).rejects.toMatchObject({
      status: 409,
      message: expect.stringContaining("policy.json"),
    });
  });
});

test("CLAVION_PASSPHRASE_COMMAND unseals at the start, and a wrong one stops it", async () => {
  const env = { CLAVION_PASSPHRASE_FILE: undefined, PATH: process.env.PATH };
  const node = await ownNode({ ...env, CLAVION_PASSPHRASE_COMMAND: `cat '${world.env.CLAVION_PASSPHRASE_FILE}'` });
  expect(node.daemon.vault.state()).toBe("unsealed");
  await expect(world.addNode({ ...env, CLAVION_PASSPHRASE_COMMAND: "echo another" })).rejects.toThrow(
    "The passphrase that CLAVION_PASSPHRASE_COMMAND prints is wrong.",
  );
});
