import { execFileSync } from "node:child_process";
import { sql } from "kysely";
import { describe, expect, test } from "vitest";
import { submit } from "../../apps/core/dist/pipeline/pipeline.js";
import { getIntent } from "../../apps/core/dist/services/intents/storage.js";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import { registerSkill, runFile, runSkill } from "../support/skills.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, randomAddress, sharedWorld } from "../support/world.js";

const pay = (to, more = {}) => ({ type: "pay", to, amount: "1", asset: "USDC", ...more });
const calling = (signature) => ({
  type: "call",
  calls: [{ to: "USDC", function: signature, args: [randomAddress(), "1"] }],
});
const revoke = (world, name) => asOperator(world, "DELETE", `/v1/skills/${name}`);
/** Asks a person for a payment, and is then busy waiting for the answer. */
const WAITER = runFile("await clavion.wait((await clavion.submit(input)).id, 60)");

describe("a skill that misbehaves", () => {
  const world = sharedWorld();
  const run = async (body, input = {}, options = {}) =>
    runSkill(world, await registerSkill(world, { files: runFile(body), ...options }), { input });
  const asking = { permissions: { networkAccess: true, filesystemAccess: true }, sandbox: { allowSpawn: true } };

  test.each([
    ["an endless loop", "for (;;);", "skill_timeout", "more than its 1000 ms", { sandbox: { timeoutMs: 1000 } }],
    ["a memory hog", "for (const a = []; ; ) a.push(Array(1e5).fill(0));", "skill_out_of_memory", "its 16 MB", {}],
    ["deep recursion", "(function f() { f(); f(); })()", "skill_failed", "stack overflow", {}],
    ["a reach for fetch", 'globalThis["fe" + "tch"]("")', "skill_failed", "not a function (run.mjs:2)", asking],
    ["a reach for process", "return process.env", "skill_failed", "'process' is not defined", asking],
    ["a reach through clavion", 'clavion.submit.constructor("return this")()', "skill_failed", "text as code", asking],
  ])("%s ends in a clear error, and the daemon keeps serving", async (_, body, error, text, options) => {
    expect(await run(`clavion.log("before"); ${body}`, {}, options)).toMatchObject({
      status: 422,
      body: { error, message: expect.stringContaining(text), logs: ["before"], intents: [] },
    });
    expect((await auditOf(world, "sandbox_error"))[0].data).toMatchObject({ error });
    expect((await run("return 1")).body.output).toBe(1);
  });

  test.each([
    [
      "submit",
      pay(randomAddress(), { asset: "ETH" }),
      "the action transfer_native, and its manifest's permissions.txActions are [transfer]",
    ],
    [
      "submit",
      { type: "iscl", action: { type: "transfer_native", to: randomAddress(), amount: "1" } },
      "the action transfer_native",
    ],
    ["preview", { type: "allow", spender: "router", amount: "1", asset: "USDC" }, "the action approve"],
    ["submit", calling("transfer(address,uint256)"), "the action call"],
    ["submit", calling("increaseAllowance(address,uint256)"), "the action approve"],
    ["submit", pay(randomAddress(), { chain: 10 }), "chain 10, and its manifest's permissions.chains are [8453]"],
    ["balances", { chain: "ethereum" }, "chain 1,"],
  ])("%s of what it did not declare stops it, whatever it catches (%#)", async (method, input, text) => {
    expect((await run(`await clavion.${method}(input).catch(() => {})`, input)).body).toMatchObject({
      error: "skill_failed",
      message: expect.stringContaining(text),
    });
    expect((await world.http("GET", "/v1/intents")).body.intents).toEqual([]);
  });

  test("has only its caller's wallets and intents, and can't name its own source or key", async () => {
    const other = await world.addWallet();
    const theirs = await world.addClient(undefined, [other.id]);
    const intent = world.intent(
      { type: "transfer_native", to: randomAddress(), amount: "1" },
      { walletAddress: other.address },
    );
    await theirs.client.submitIntent(intent);
    const calls = [
      ["submit", pay(randomAddress(), { wallet: other.address })],
      ["preview", pay(randomAddress(), { wallet: other.address })],
      ["balances", { wallet: other.address }],
      ["wait", intent.id],
      ["submit", pay(randomAddress(), { source: "someone else" })],
      ["submit", pay(randomAddress(), { idempotencyKey: "mine" })],
      ["wallets"],
    ];
    const { body } = await run("return Promise.all(input.map(([m, a]) => clavion[m](a).catch((e) => e.code)))", calls);
    expect(body.output).toEqual([
      ...Array(3).fill("signing_failed"),
      ...Array(3).fill("bad_request"),
      [{ address: world.wallet, label: "main" }],
    ]);
  });

  test("can try 100 intents in a run", async () => {
    const { body } = await run("for (;;) await clavion.submit({}).catch(() => clavion.log(1))");
    expect(body.message).toContain("100 intents at most");
    expect(body.logs).toHaveLength(100);
  });

  test("runs in a process with an empty environment, and only so many at once", async () => {
    const name = await registerSkill(world, { files: WAITER });
    const [first, second, third] = [await world.addClient(), await world.addClient(), await world.addClient()];
    const start = ({ token }) => runSkill(world, name, { input: pay(randomAddress()) }, token);
    const waiting = async () =>
      (await world.approver.pendingApprovals()).pending.filter(({ summary }) => summary.skill);
    const runs = [first, first, first, first].map(start);
    await expect.poll(waiting, { interval: 200 }).toHaveLength(4);
    expect((await start(first)).body.error).toBe("rate_limited");
    runs.push(...[second, second, second, second].map(start));
    await expect.poll(waiting, { interval: 200 }).toHaveLength(8);
    expect((await start(third)).body.error).toBe("rate_limited");

    // With `e`, ps prints each process's environment after its arguments.
    const rows = execFileSync("ps", ["axeww", "-o", "ppid=,command="], { encoding: "utf8", maxBuffer: 1e8 }).split(
      "\n",
    );
    const own = rows.filter((row) => Number.parseInt(row, 10) === process.pid);
    expect(own.find((row) => row.includes("axeww"))).toContain("PATH=");
    const sandboxes = own.filter((row) => row.includes("skill-process.mjs"));
    expect(sandboxes.length).toBeGreaterThanOrEqual(8);
    for (const row of sandboxes) expect(row.trim()).toMatch(/--no-warnings \S+skill-process\.mjs$/);

    await revoke(world, name);
    for (const reply of await Promise.all(runs)) expect(reply.status).toBe(409);
    expect((await runSkill(world, await registerSkill(world), {}, first.token)).status).toBe(200);
  });

  test("is stopped by a shutdown, which says what it had submitted", async () => {
    const running = runSkill(world, await registerSkill(world, { files: WAITER }), { input: pay(randomAddress()) });
    await expect.poll(async () => (await world.http("GET", "/v1/intents")).body.intents).toHaveLength(1);
    await world.restart();
    expect((await running).body).toMatchObject({ error: "shutting_down", intents: [{ state: "awaiting_approval" }] });
  });
});

describe.each(DIALECTS)("on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const edit = (statement) => world.daemon.store.transaction((tx) => statement.execute(tx.db));

  test("revoking a skill stops its runs, and cancels its unsigned intents and no others", async () => {
    const [name, other] = [
      await registerSkill(world, { files: WAITER }),
      await registerSkill(world, { files: runFile("await clavion.submit(input)") }),
    ];
    const running = runSkill(world, name, { input: pay(randomAddress()) });
    const { summary } = await world.pending();
    const [kept] = (await runSkill(world, other, { input: pay(randomAddress()) })).body.intents;
    await revoke(world, name);
    expect(await running).toMatchObject({ status: 409, body: { error: "skill_revoked" } });
    expect(await world.client.getIntent(summary.intentId)).toMatchObject({
      state: "cancelled",
      reasons: ["The skill was revoked"],
    });
    expect((await world.approver.pendingApprovals()).pending).toMatchObject([{ summary: { intentId: kept.id } }]);
    await revoke(world, other);
  });

  test("the pipeline itself refuses a revoked skill's intent, even once the name is registered again", async () => {
    const to = randomAddress();
    const files = runFile("await clavion.submit(input)");
    const name = await registerSkill(world, { files });
    const [{ ref }] = (await runSkill(world, name, { input: pay(to) })).body.intents;
    const { client, intent, skill } = await getIntent(world.daemon.store, ref);
    // What a run on a node that has not heard of the revocation would hand in.
    const late = () => submit(world.daemon, { client, skill, intent: { ...intent, id: crypto.randomUUID() } });
    expect((await late()).state).toBe("awaiting_approval");
    await revoke(world, name);
    await expect(late()).rejects.toMatchObject({ code: "skill_revoked" });
    await registerSkill(world, { name, files });
    await expect(late()).rejects.toMatchObject({ code: "skill_revoked" });
    expect((await world.approver.pendingApprovals()).pending).toEqual([]);
  });

  test("edited rows and bytes don't run, are recorded, and can be revoked", async () => {
    const [widened, rewritten, revived] = [
      await registerSkill(world),
      await registerSkill(world),
      await registerSkill(world),
    ];
    await revoke(world, revived);
    await edit(sql`update skills set manifest = replace(manifest, '8453', '1') where name = ${widened}`);
    await edit(sql`update skills set revoked_at = null where name = ${revived}`);
    await edit(sql`update skill_files set base64 = ${btoa("export default () => 1")}
      where skill_id in (select id from skills where name = ${rewritten})`);
    const listed = (await world.http("GET", "/v1/skills")).body.map(({ name }) => name);
    expect(listed.filter((name) => [widened, rewritten, revived].includes(name))).toEqual([rewritten]);
    for (const name of [widened, rewritten, revived]) {
      expect((await runSkill(world, name)).body.error).toBe("integrity_failure");
      expect(JSON.stringify(await auditOf(world, "integrity_failure"))).toContain(name);
      expect((await revoke(world, name)).status).toBe(200);
      expect((await runSkill(world, await registerSkill(world, { name }))).status).toBe(200);
    }
  });
});

test("a revocation on one node beats runs that are paying on another", async () => {
  const world = await ownWorld({ dialect: "postgres" });
  const node = await world.addNode();
  const to = randomAddress();
  await giveGrant(world, { limits: [{ amount: "1000" }] });
  const name = await registerSkill(world, { files: runFile("for (;;) await clavion.submit(input)") });
  const runs = [1, 2, 3].map(() => runSkill(world, name, { input: pay(to) }));
  const signed = async () =>
    (await world.http("GET", "/v1/intents?limit=200")).body.intents.filter(({ txHash }) => txHash);
  await expect.poll(async () => (await signed()).length, { interval: 50 }).toBeGreaterThan(3);

  const headers = { authorization: `Bearer ${world.tokens.operator}` };
  expect((await fetch(`${node.url}/v1/skills/${name}`, { method: "DELETE", headers })).status).toBe(200);
  for (const { body } of await Promise.all(runs)) expect(body.error).toBe("skill_revoked");
  const [revocation] = await auditOf(world, "skill_revoked");
  const [lastSignature] = await auditOf(world, "signature_created");
  expect(Number(lastSignature.id)).toBeLessThan(Number(revocation.id));
  const total = BigInt((await signed()).length) * 1_000_000n;
  await expect.poll(() => world.devnet.balanceOf(world.usdc.address, to)).toBe(total);
});
