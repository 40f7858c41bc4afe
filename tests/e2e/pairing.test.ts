import { ISCLClient } from "@clavion/types/client";
import { keyFingerprint } from "@clavion/types/internal/api/auth";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import { call } from "@clavion/types/internal/client";
import { beforeEach, describe, expect, it } from "vitest";
import { newTestKey } from "../support/identities.js";
import { openStream, present, recorded, rowsOf, send } from "../support/sign-in.js";
import { DIALECTS } from "../support/stores.js";
import { ownWorld, sharedWorld } from "../support/world.js";

describe.each(DIALECTS)("pairing on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const operate = (method, path, body?) => send(world.url, method, path, world.tokens.operator, body);
  const ask = (key, fields = {}, url = world.url) => present(url, key, "pair", "client", { name: "bot", ...fields });
  const pending = async () => (await operate("GET", "/v1/pairings")).body.pending;
  const decide = ({ id }, approved) => operate("POST", `/v1/pairings/${id}/decide`, { approved });
  const goOnline = (url = world.url) => openStream(url, world.tokens.operator);
  async function prompts(count = 1) {
    await expect.poll(pending).toHaveLength(count);
    return pending();
  }

  beforeEach(async () => {
    world.advanceClock(5 * 60_000);
    await expect.poll(() => rowsOf(world.daemon.store, "presence")).toEqual([]);
  });

  it("fails at once with no operator online; an approver is not one", async () => {
    await openStream(world.url, world.tokens.approver);
    expect(await ask(newTestKey())).toMatchObject({ status: 503, body: { error: "no_operators_online" } });
    expect(await pending()).toEqual([]);
  });

  it("asks every online operator, and admits the library's key with no wallet", async () => {
    const streams = [await goOnline(), await goOnline()];
    const key = newTestKey();
    const profile = { name: "Agent", version: "1.2", description: "Pays <b>invoices</b>" };
    const client = new ISCLClient({ baseUrl: world.url, identity: { privateKey: key.privateKey, ...profile } });
    const wallets = call(client, walletsApi.list);
    const [prompt] = await prompts();
    const shown = { ...profile, name: "Agent-2", fingerprint: keyFingerprint(key.publicKey) };
    expect(prompt).toMatchObject(shown);
    for (const stream of streams) await expect.poll(() => stream.text).toContain('"topic":"pairings"');

    const { id } = (await decide(prompt, true)).body.client;
    expect(await wallets).toEqual({ wallets: [] });
    expect((await operate("GET", `/v1/clients/${id}`)).body).toMatchObject({ ...shown, status: "active" });
    expect(await recorded(world.daemon.store, "pairing_approved")).toContainEqual(
      expect.objectContaining({ id, ...shown }),
    );

    await operate("DELETE", `/v1/clients/${id}`);
    await expect(call(client, walletsApi.list)).rejects.toMatchObject({ status: 401, body: { reason: "revoked_key" } });
    expect((await ask(key)).body.reason).toBe("revoked_key");
  });

  it("tells a refused program so, and leaves its key unknown", async () => {
    await goOnline();
    const key = newTestKey();
    const reply = ask(key);
    await decide((await prompts())[0], false);
    expect(await reply).toMatchObject({ status: 403, body: { error: "approval_denied", reason: "denied" } });
    expect((await present(world.url, key, "session", "client")).body.reason).toBe("unknown_key");
  });

  it("expires unanswered", async () => {
    await goOnline();
    const reply = ask(newTestKey());
    const [prompt] = await prompts();
    world.advanceClock(241_000);
    expect(await reply).toMatchObject({ status: 403, body: { error: "approval_denied", reason: "expired" } });
    expect((await decide(prompt, true)).status).toBe(404);
    await expect.poll(() => recorded(world.daemon.store, "pairing_expired")).toHaveLength(1);
  });

  it("takes the first of two answers", async () => {
    await goOnline();
    const reply = ask(newTestKey());
    const [prompt] = await prompts();
    const [yes, no] = await Promise.all([decide(prompt, true), decide(prompt, false)]);
    expect([yes.status, no.status].sort()).toEqual([200, 404]);
    expect((await reply).status).toBe(yes.status === 200 ? 200 : 403);
    expect(await pending()).toEqual([]);
  });

  it("gives one prompt and one client to ten calls with one key, on any node", async () => {
    const other = dialect === "postgres" ? (await world.addNode()).url : world.url;
    await goOnline(other);
    const key = newTestKey();
    const replies = Array.from({ length: 10 }, (_, n) => ask(key, { name: "many" }, n % 2 ? other : world.url));
    const arrived = async () =>
      (await rowsOf(world.daemon.store, "spent_challenges")).filter((row) => Number(row.expires_at) > world.now());
    await expect.poll(arrived).toHaveLength(10);
    const { id } = (await decide((await prompts())[0], true)).body.client;
    for (const reply of await Promise.all(replies)) expect(reply.body.principal.id).toBe(id);
    const asked = await recorded(world.daemon.store, "pairing_requested");
    expect(asked.filter(({ name }) => name.startsWith("many"))).toHaveLength(1);
  });

  it("limits the waiting requests and the attempts, without hindering sign-in", async () => {
    await goOnline();
    const waiting = Array.from({ length: 5 }, () => ask(newTestKey()));
    const open = await prompts(5);
    for (let attempt = 5; attempt < 20; attempt++) {
      expect(await ask(newTestKey())).toMatchObject({
        status: 429,
        body: { message: expect.stringMatching(/are waiting/) },
      });
    }
    for (const prompt of open) await decide(prompt, false);
    await Promise.all(waiting);
    expect(await ask(newTestKey())).toMatchObject({
      status: 429,
      body: { message: expect.stringMatching(/past minute/) },
    });
    const key = newTestKey();
    await operate("POST", "/v1/operators", { role: "approver", name: "late", publicKey: key.publicKey });
    expect((await present(world.url, key, "session", "approver")).status).toBe(200);
  });
});

it("keeps a request through a restart, and lets the terminal answer it", async () => {
  const world = await ownWorld();
  await openStream(world.url, world.tokens.operator);
  const key = newTestKey();
  const ask = () => present(world.url, key, "pair", "client", { name: "bot\u202e" });
  const first = ask();
  await expect.poll(() => rowsOf(world.daemon.store, "pairings")).toHaveLength(1);
  await world.restart();
  expect((await first).body.error).toBe("shutting_down");

  const second = ask();
  const { stdout } = await world.cli(["pairing", "list"]);
  expect(stdout).toContain(keyFingerprint(key.publicKey));
  expect(stdout).toContain("bot\\u{202e}");
  expect((await world.cli(["pairing", "approve", /Request (\S+)/.exec(stdout)[1]])).status).toBe(0);
  expect((await second).body.principal.role).toBe("client");
});
