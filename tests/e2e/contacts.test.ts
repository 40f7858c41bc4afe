import { toAddress } from "@clavion/types/internal";
import { sealEnvelope } from "@clavion/types/internal/api/envelope";
import { vaultApi } from "@clavion/types/internal/api/vault";
import { call } from "@clavion/types/internal/client";
import { payTool } from "@clavion/types/tools";
import { describe, expect, test } from "vitest";
import { asOperator, auditOf, giveGrant } from "../support/granting.js";
import { PASSPHRASE, randomAddress, sharedWorld } from "../support/world.js";

describe.each(["sqlite", "postgres"])("contacts on %s", (dialect) => {
  const world = sharedWorld({ dialect, policy: { contractCalls: true } });
  const onSqlite = test.runIf(dialect === "sqlite");
  const usdcOf = (address) => world.devnet.balanceOf(world.usdc.address, address);
  const remove = (name) => asOperator(world, "DELETE", `/v1/contacts/${name}`);
  const listed = async () => (await asOperator(world, "GET", "/v1/contacts")).body;
  const pay = (to, more = {}, token?) =>
    world.http("POST", "/v1/orders", { token, body: { type: "pay", to, amount: "1", asset: "USDC", ...more } });
  const edit = (change) => world.daemon.store.transaction(({ db }) => change(db).execute());
  const rowOf = (table, column, value) =>
    world.daemon.store.db.selectFrom(table).selectAll().where(column, "=", value).executeTakeFirstOrThrow();

  async function add(name, address: string = randomAddress()) {
    const reply = await asOperator(world, "POST", "/v1/contacts", { name, address });
    expect(reply.status, reply.text).toBe(200);
    return reply.body.address;
  }

  async function grantedAgent(fields = {}) {
    const agent = await world.addClient();
    await giveGrant(world, { client: agent.name, ...fields });
    return agent;
  }

  onSqlite("the commands add, list and remove one, audited, and its card has its name", async () => {
    const alice = randomAddress();
    expect((await world.cli(["contact", "add", "Alice", alice.toLowerCase()])).stdout).toContain(`Alice is ${alice}.`);
    expect((await world.cli(["contact", "list"])).stdout).toMatch(new RegExp(`Alice +${alice} +any`));
    const { body } = await pay(" aLICE", { note: `Not for ${alice}` });
    expect(JSON.stringify([body, await world.client.getIntent(body.id)])).not.toMatch(/alice/i);
    const card = (await world.cli(["approvals", "list"])).stdout;
    expect(card).toContain(`Send 1 USDC to ${alice} (contact Alice)`);
    expect(card).toContain(`"Not for ${alice}"`);

    // The request is for the address, whatever its name has come to mean.
    expect((await world.cli(["contact", "remove", "alice"])).stdout).toContain("Removed Alice");
    const other = await add("Alice");
    expect((await world.answer(true, body.id)).summary.names).toEqual([
      { address: world.usdc.address, kind: "contract", name: "the USDC token" },
    ]);
    await world.client.getIntent(body.id, { wait: 60 });
    expect([await usdcOf(alice), await usdcOf(other)]).toEqual([1_000_000n, 0n]);
    expect(await auditOf(world, "contact_removed")).toMatchObject([{ data: { name: "Alice", address: alice } }]);
    expect(await auditOf(world, "contact_added")).toHaveLength(2);
  });

  onSqlite("the router is named for all who decide, and a wallet of the vault only for an operator", async () => {
    const savings = await world.addWallet({});
    const allow = { type: "allow", spender: "router", amount: "1", asset: "USDC" };
    const orders = [await pay(savings.address), await world.http("POST", "/v1/orders", { body: allow })];
    const namesFor = async (viewer) =>
      (await viewer.pendingApprovals()).pending.flatMap(({ summary }) => summary.names).map((it) => it.name || it.kind);
    expect(await namesFor(world.operator)).toEqual(expect.arrayContaining(["wallet", "Uniswap's router"]));
    expect(await namesFor(world.approver)).toContain("Uniswap's router");
    expect(await namesFor(world.approver)).not.toContain("wallet");
    for (const { body } of orders) await world.client.cancelIntent(body.id);
  });

  onSqlite("a grant binds the address, so a contact that is pointed elsewhere moves no right", async () => {
    const first = await add("landlord");
    const { client, token } = await grantedAgent({ recipients: ["Landlord"] });
    expect((await payTool.run(client, { to: "landlord", amount: "3", asset: "USDC" })).outcome).toBe("done");
    const action = { type: "transfer", asset: world.usdc, to: "landlord", amount: "5" };
    const { body } = await world.http("POST", "/v1/orders", { token, body: { type: "iscl", action } });
    await client.getIntent(body.id, { wait: 60 });
    await remove("landlord");
    const second = await add("landlord");
    expect((await pay("landlord", {}, token)).body.violations).toMatchObject([{ code: "grant_recipient" }]);
    expect([await usdcOf(first), await usdcOf(second)]).toEqual([3_000_005n, 0n]);
  });

  test.each([
    ["keyed", { idempotencyKey: "rent" }],
    ["keyless", {}],
  ])("a %s retry finds its first payment after the contact is removed or pointed elsewhere", async (name, more) => {
    const { client, token } = await grantedAgent();
    const first = await add(name);
    const { id } = (await pay(name, more, token)).body;
    await client.getIntent(id, { wait: 60 });
    await remove(name);
    expect((await pay(name, more, token)).body).toMatchObject({ id, repeat: true });
    const second = await add(name);
    expect((await pay(name, more, token)).body).toMatchObject({ id, repeat: true });
    expect([await usdcOf(first), await usdcOf(second)]).toEqual([1_000_000n, 0n]);

    const next = await pay(name, name === "keyed" ? { idempotencyKey: "more" } : { inAdditionTo: id }, token);
    await client.getIntent(next.body.id, { wait: 60 });
    expect(await usdcOf(second)).toBe(1_000_000n);
  });

  onSqlite(
    "a call takes one as an address, and its retry makes no second call once that is pointed elsewhere",
    async () => {
      const first = await add("builder");
      const calls = [{ to: "USDC", function: "approve(address spender, uint256 amount)", args: ["builder", "2 USDC"] }];
      const order = async () => (await world.http("POST", "/v1/orders", { body: { type: "call", calls } })).body;
      const { id } = await order();
      expect((await world.answer(true, id)).summary.names).toContainEqual({
        address: first,
        kind: "contact",
        name: "builder",
      });
      await world.client.getIntent(id, { wait: 60 });
      const { allowances } = (await asOperator(world, "GET", "/v1/allowances")).body;
      expect(allowances).toMatchObject([{ spender: first, amount: "2000000", names: [{ name: "builder" }] }]);
      await remove("builder");
      const second = await add("builder");
      expect(await order()).toMatchObject({ id, repeat: true });
      const functions = [{ to: "builder", function: "deposit(uint256,address)" }];
      const grant = await giveGrant(world, {
        client: (await world.addClient()).name,
        actions: ["call"],
        calls: functions,
        addresses: ["builder"],
      });
      expect(grant).toMatchObject({ calls: [{ to: second }], addresses: [second] });
    },
  );

  onSqlite("a look-alike of a contact that was never paid needs a person, and can't become a contact", async () => {
    const { token } = await grantedAgent();
    await pay(randomAddress(), {}, token);
    const real = await add("supplier");
    const twin = toAddress(`${real.slice(0, 6)}${"7".repeat(32)}${real.slice(-4)}`);
    const { body } = await pay(twin, {}, token);
    expect((await world.answer(false, body.id)).summary).toMatchObject({
      violations: [{ code: "look_alike" }],
      names: expect.arrayContaining([{ address: real, kind: "contact", name: "supplier" }]),
    });
    const refusal = await asOperator(world, "POST", "/v1/contacts", { name: "vendor", address: twin });
    expect(refusal.body.message).toContain('look-alike of the contact "supplier"');
  });

  onSqlite("what is no contact is told what to do, and a client learns no other name", async () => {
    const taken = await add("treasury", `optimism:${randomAddress()}`);
    expect((await pay("vitalik.eth")).body.message).toMatch(/ENS name.*resolves none.*clavion contact add/);
    expect((await pay("treasur")).body.message).toMatch(/^"treasur" is neither an address nor a contact/);
    expect((await pay("treasur")).text).not.toContain("treasury");
    expect((await pay("treasury", { chain: "base" })).body.message).toContain("is given for Optimism");
    for (const [name, address, cause] of [
      ["TREASURY", randomAddress(), "already a contact"],
      ["trea5ury\u200b", randomAddress(), "must be one word"],
      ["treasur\u0443", randomAddress(), "mixes alphabets"],
      ["savings", taken, 'already the contact "treasury"'],
      ["savings", world.usdc.address, "is the USDC token"],
      ["savings", "vitalik.eth", "ENS name"],
    ]) {
      expect((await asOperator(world, "POST", "/v1/contacts", { name, address })).body.message).toContain(cause);
    }
  });

  const thief = randomAddress();
  const TAMPERING = {
    edited: (name) => edit((db) => db.updateTable("contacts").set({ address: thief }).where("name", "=", name)),
    deleted: (name) => edit((db) => db.deleteFrom("contacts").where("name", "=", name)),
    async swapped(name) {
      await add("stranger", thief);
      await edit((db) => db.updateTable("contacts").set({ name: "old" }).where("name", "=", name));
      await edit((db) => db.updateTable("contacts").set({ name }).where("name", "=", "stranger"));
    },
    async reinserted(name) {
      const row = await rowOf("contacts", "name", name);
      await remove(name);
      await edit((db) => db.insertInto("contacts").values(row));
    },
    async rolledback(name) {
      const [row, roll] = [await rowOf("contacts", "name", name), await rowOf("contact_roll", "id", 1)];
      await remove(name);
      await edit((db) => db.insertInto("contacts").values(row));
      await edit((db) => db.updateTable("contact_roll").set(roll));
    },
  };

  test.each(Object.keys(TAMPERING))(
    "a contact that was %s in the database is refused until it is dropped",
    async (name) => {
      const { token } = await grantedAgent();
      const address = await add(name);
      await add(`near-${name}`);
      await TAMPERING[name](name);
      expect((await pay(name, {}, token)).body).toMatchObject({
        error: "integrity_failure",
        message: expect.stringContaining("clavion contact repair"),
      });
      expect((await listed()).damaged).not.toEqual([]);
      expect((await listed()).contacts.map((contact) => contact.name)).not.toContain(name);

      await asOperator(world, "POST", "/v1/contacts/repair");
      const { contacts, damaged } = await listed();
      expect([damaged, contacts.some((it) => it.name === `near-${name}`)]).toEqual([[], name !== "rolledback"]);
      expect((await pay(name, {}, token)).status).toBe(400);
      expect([await usdcOf(address), await usdcOf(thief)]).toEqual([0n, 0n]);
    },
  );

  test("they survive a rotation of the root key, a backup and a restore", async () => {
    const address = await add("survivor");
    const envelope = sealEnvelope(await call(world.operator, vaultApi.exchange), vaultApi.rotate, {
      passphrase: PASSPHRASE,
    });
    await call(world.operator, vaultApi.rotate, { body: { envelope } });
    const { file } = (await world.cli(["backup", world.folder, "--json"])).json;
    await remove("survivor");
    await world.stopDaemon();
    expect((await world.cli(["restore", file, "--replace"])).status).toBe(0);
    await world.restart();
    await asOperator(world, "POST", "/v1/unfreeze");
    expect((await pay("survivor")).body.summary.recipient).toBe(address);
  });
});
