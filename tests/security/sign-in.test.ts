import { createHash, randomUUID } from "node:crypto";
import { ISCLClient } from "@clavion/types/client";
import { statusApi } from "@clavion/types/internal/api/status";
import { call } from "@clavion/types/internal/client";
import { describe, expect, it } from "vitest";
import { newTestKey } from "../support/identities.js";
import { challengeFrom, present, recorded, rowsOf, send, tamper } from "../support/sign-in.js";
import { ownWorld, PASSPHRASE, sharedWorld } from "../support/world.js";

const refused = (reason) => ({ status: 401, body: { error: "unauthorized", reason } });
const damaged = { status: 503, body: { error: "integrity_failure" } };
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const status = (world, token) => send(world.url, "GET", "/v1/status", token);
const submit = (url, proof) => send(url, "POST", "/v1/auth/session", undefined, proof);

async function addKey(world, role = "operator") {
  const key = newTestKey();
  const body = { role, name: `key-${key.publicKey.slice(0, 8)}`, publicKey: key.publicKey };
  return { ...key, id: (await send(world.url, "POST", "/v1/operators", world.tokens.operator, body)).body.id };
}

describe("challenges", () => {
  const world = sharedWorld();

  it("work once, even when raced", async () => {
    const proof = (await addKey(world)).prove("session", "operator", await challengeFrom(world.url, "operator"));
    const replies = await Promise.all(Array.from({ length: 8 }, () => submit(world.url, proof)));
    const [won, ...lost] = replies.sort((a, b) => a.status - b.status);
    expect((await status(world, won.body.token)).body.caller.role).toBe("operator");
    for (const reply of lost) expect(reply).toMatchObject(refused("challenge_used"));
  });

  it("expire, and so do the sessions that they give", async () => {
    const key = await addKey(world);
    const { token } = (await present(world.url, key, "session", "operator")).body;
    const proof = key.prove("session", "operator", await challengeFrom(world.url, "operator"));
    world.advanceClock(61_000);
    expect(await submit(world.url, proof)).toMatchObject(refused("challenge_expired"));
    expect((await status(world, token)).status).toBe(200);
    world.advanceClock(14 * 60_000);
    expect((await status(world, token)).status).toBe(401);
  });

  it("are bound to a role and a purpose", async () => {
    const key = await addKey(world, "approver");
    const issued = await challengeFrom(world.url, "approver");
    expect(await submit(world.url, key.prove("session", "operator", issued))).toMatchObject(
      refused("invalid_challenge"),
    );
    expect(await submit(world.url, key.prove("pair", "approver", issued))).toMatchObject(refused("invalid_signature"));
    expect(await present(world.url, key, "session", "operator")).toMatchObject(refused("wrong_role"));
    expect((await submit(world.url, key.prove("session", "approver", issued))).status).toBe(200);
  });

  it("are bound to this server", async () => {
    const key = await addKey(world);
    const other = await ownWorld({ devnet: world.devnet });
    const [ours, theirs] = [await challengeFrom(world.url, "operator"), await challengeFrom(other.url, "operator")];
    expect(await submit(world.url, key.prove("session", "operator", theirs))).toMatchObject(
      refused("invalid_challenge"),
    );
    const relayed = key.prove("session", "operator", { ...ours, serverId: theirs.serverId });
    expect(await submit(world.url, relayed)).toMatchObject(refused("invalid_signature"));
  });

  it("need the key's own signature", async () => {
    const proof = newTestKey().prove("session", "operator", await challengeFrom(world.url, "operator"));
    const { publicKey } = await addKey(world);
    expect(await submit(world.url, { ...proof, publicKey })).toMatchObject(refused("invalid_signature"));
  });

  it("store nothing for a stranger", async () => {
    const tables = ["sessions", "spent_challenges", "principals", "audit_events"];
    const contents = () => Promise.all(tables.map((table) => rowsOf(world.daemon.store, table)));
    const before = await contents();
    expect(await present(world.url, newTestKey(), "session", "client")).toMatchObject(refused("unknown_key"));
    const enrolment = await present(world.url, newTestKey(), "enrol", "operator", { token: "clve_0", name: "me" });
    expect(enrolment).toMatchObject(refused("invalid_enrolment_token"));
    expect(await contents()).toEqual(before);
  });

  it("are answered again by the client library when its session ends", async () => {
    const client = new ISCLClient({
      baseUrl: world.url,
      identity: { role: "operator", privateKey: (await addKey(world)).privateKey },
    });
    const first = await call(client, statusApi.get);
    world.advanceClock(16 * 60_000);
    expect((await call(client, statusApi.get)).caller).toEqual(first.caller);
  });

  it("work across nodes, once", async () => {
    const cluster = await ownWorld({ dialect: "postgres", devnet: world.devnet });
    const node = await cluster.addNode();
    const key = await addKey(cluster);
    const proof = key.prove("session", "operator", await challengeFrom(cluster.url, "operator"));
    const { token } = (await submit(node.url, proof)).body;
    expect(await submit(cluster.url, proof)).toMatchObject(refused("challenge_used"));
    expect((await status(cluster, token)).status).toBe(200);
    await send(cluster.url, "DELETE", `/v1/operators/${key.id}`, cluster.tokens.operator);
    expect((await send(node.url, "GET", "/v1/status", token)).status).toBe(401);
    expect(await present(node.url, key, "session", "operator")).toMatchObject(refused("revoked_key"));
  });
});

describe("rows changed behind the daemon's back", () => {
  const world = sharedWorld();
  const edit = (query) => tamper(world.daemon.store, query);
  const failures = () => recorded(world.daemon.store, "integrity_failure");

  it("refuses and records a client promoted to operator, until it is revoked", async () => {
    const { id, token } = await world.addClient();
    await edit((db) => db.updateTable("principals").set({ role: "operator" }).where("id", "=", id));
    expect(await send(world.url, "GET", "/v1/clients", token)).toMatchObject(damaged);
    expect(await failures()).toContainEqual(expect.objectContaining({ table: "principals", row: id }));
    const { operators } = (await send(world.url, "GET", "/v1/operators", world.tokens.operator)).body;
    expect(operators).toContainEqual(expect.objectContaining({ id, status: "damaged" }));
    await send(world.url, "DELETE", `/v1/operators/${id}`, world.tokens.operator);
    expect((await status(world, token)).status).toBe(401);
  });

  it("refuses a revoked client that is switched back on", async () => {
    const { id, token } = await world.addClient();
    await send(world.url, "DELETE", `/v1/clients/${id}`, world.tokens.operator);
    await edit((db) => db.updateTable("principals").set({ revoked_at: null }).where("id", "=", id));
    expect(await status(world, token)).toMatchObject(damaged);
  });

  it("refuses and records a forged session, with a copied tag or with none", async () => {
    const [real] = await rowsOf(world.daemon.store, "sessions");
    for (const tag of [real.tag, null]) {
      const token = `clvs_${randomUUID()}`;
      await edit((db) => db.insertInto("sessions").values({ ...real, token_hash: sha256(token), tag }));
      expect(await status(world, token)).toMatchObject(damaged);
    }
    expect(await failures()).toContainEqual(expect.objectContaining({ table: "sessions" }));
  });

  it("moves nothing through forged wallet access, and records it", async () => {
    const { id, client } = await world.addClient(undefined, []);
    const [real] = await rowsOf(world.daemon.store, "wallet_access");
    await edit((db) => db.insertInto("wallet_access").values({ ...real, client_id: id }));
    const before = await world.devnet.balanceOf("ETH", world.wallet);
    const intent = world.intent({ type: "transfer_native", to: world.usdc.address, amount: "1" });
    await expect(client.submitIntent(intent)).rejects.toMatchObject({ code: "integrity_failure" });
    expect(await world.devnet.balanceOf("ETH", world.wallet)).toBe(before);
    expect(await failures()).toContainEqual(expect.objectContaining({ table: "wallet_access" }));
  });

  it("refuses an approver's invitation edited into an operator's", async () => {
    const invitation = await send(world.url, "POST", "/v1/operators/invitations", world.tokens.operator, {
      role: "approver",
    });
    await edit((db) => db.updateTable("enrolments").set({ role: "operator" }));
    const fields = { token: invitation.body.token, name: "me" };
    expect(await present(world.url, newTestKey(), "enrol", "operator", fields)).toMatchObject(damaged);
  });

  it("keeps a real session through an unseal, and blesses no operator forged while sealed", async () => {
    const own = await ownWorld({ devnet: world.devnet });
    const real = await addKey(own);
    await own.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    const { store, vault } = own.daemon;
    const forged = newTestKey();
    const row = (await rowsOf(store, "principals")).find(({ id }) => id === real.id);
    const copy = { ...row, id: randomUUID(), name: "x", name_key: "x", public_key: forged.publicKey, tag: null };
    await tamper(store, (db) => db.insertInto("principals").values(copy));
    const [good, bad] = await Promise.all([real, forged].map((key) => present(own.url, key, "session", "operator")));
    const early = await send(own.url, "POST", "/v1/clients", bad.body.token, { name: "mine" });
    expect(early.body.error).toBe("vault_sealed");

    await vault.unseal(PASSPHRASE);
    expect((await send(own.url, "POST", "/v1/clients", good.body.token, { name: "mine" })).status).toBe(200);
    expect(await status(own, bad.body.token)).toMatchObject(damaged);
    expect(await present(own.url, forged, "session", "operator")).toMatchObject(damaged);
  });

  it("doesn't reopen bootstrap when the operators are deleted, even for a planted token", async () => {
    const own = await ownWorld({ devnet: world.devnet });
    await tamper(own.daemon.store, (db) => db.deleteFrom("principals"));
    const planted = { token_hash: sha256("clve_1"), role: "operator", expires_at: Date.now() + 1e9 };
    await tamper(own.daemon.store, (db) => db.insertInto("enrolments").values(planted));
    const enrol = () => present(own.url, newTestKey(), "enrol", "operator", { token: "clve_1", name: "me" });
    await own.restart({ CLAVION_PASSPHRASE_FILE: undefined });
    expect((await enrol()).body.error).toBe("vault_sealed");
    await own.daemon.vault.unseal(PASSPHRASE);
    expect(await enrol()).toMatchObject(refused("invalid_enrolment_token"));
    expect(await rowsOf(own.daemon.store, "enrolments")).toHaveLength(1);
  });
});

describe("the anonymous client", () => {
  const world = sharedWorld({ env: { CLAVION_ANONYMOUS_CLIENT: "Agent" } });
  const bare = (path, headers = {}) => world.http("GET", path, { token: null, headers });

  it("acts as that one client, on a client's routes alone", async () => {
    expect((await bare("/v1/status")).body.caller).toEqual({ id: world.clientId, name: "agent", role: "client" });
    for (const path of ["/v1/clients", "/v1/approvals/pending"]) expect((await bare(path)).status).toBe(401);
  });

  it("covers neither a bad credential nor a call through a proxy", async () => {
    for (const headers of [
      { authorization: "Bearer wrong" },
      { authorization: "" },
      { "x-forwarded-for": "192.0.2.1" },
    ]) {
      expect((await bare("/v1/status", headers)).status).toBe(401);
    }
  });

  it.each([undefined, "operator", "approver", "absent"])("admits nobody when it names %s", async (name) => {
    await world.restart({ CLAVION_ANONYMOUS_CLIENT: name });
    expect((await bare("/v1/status")).status).toBe(401);
  });
});
