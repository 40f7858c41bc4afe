import { describe, expect, it } from "vitest";
import { newTestKey } from "../support/identities.js";
import { openStream, present, recorded, send } from "../support/sign-in.js";
import { DIALECTS } from "../support/stores.js";
import { randomAddress, sharedWorld } from "../support/world.js";

describe.each(DIALECTS)("clients and operators on %s", (dialect) => {
  const world = sharedWorld({ dialect });
  const operate = (method, path, body?) => send(world.url, method, path, world.tokens.operator, body);
  const balanceOf = (address) => world.devnet.balanceOf("ETH", address);
  const payment = (to) => world.intent({ type: "transfer_native", to, amount: "1000" });

  it("adds a client whose token pays from the shared wallet", async () => {
    const { body } = await operate("POST", "/v1/clients", { name: " Payroll ", walletIds: [world.walletId] });
    const to = randomAddress();
    await world.pay(payment(to), world.as(body.token));
    expect(await balanceOf(to)).toBe(1000n);
    expect((await operate("GET", "/v1/clients/PAYROLL")).body).toMatchObject({
      id: body.id,
      name: "Payroll",
      walletCount: 1,
    });
    expect((await operate("POST", "/v1/clients", { name: "payroll" })).status).toBe(409);
    expect(await recorded(world.daemon.store, "client_added")).toEqual([
      { id: body.id, name: "Payroll", wallets: [world.wallet] },
    ]);
  });

  it.each([
    [{ name: "" }, "body/name must not be empty"],
    [{ name: "a\u001b[2J" }, "body/name must not hold control characters"],
    [{ name: "6f9619ff-8b86-d011-b42d-00c04fc964ff" }, "body/name must not be a UUID"],
    [{ name: "x", walletIds: ["nope"] }, 'body/walletIds holds "nope"'],
  ])("refuses %j by name", async (body, message) => {
    expect(await operate("POST", "/v1/clients", body)).toMatchObject({
      status: 400,
      body: { message: expect.stringContaining(message) },
    });
  });

  it("lets one of two saves from the same view win", async () => {
    const path = `/v1/clients/${(await world.addClient(undefined, [])).id}/wallets`;
    const { version } = (await operate("GET", path)).body;
    const choices = [[world.walletId], [(await world.addWallet({})).id]];
    const replies = await Promise.all(choices.map((walletIds) => operate("PUT", path, { walletIds, version })));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    const winner = choices[replies.findIndex(({ status }) => status === 200)];
    expect((await operate("GET", path)).body).toEqual({ walletIds: winner, version: version + 1 });
  });

  it.each([
    ["the client", (id) => operate("DELETE", `/v1/clients/${id}`), 401],
    ["its wallet", (id) => operate("PUT", `/v1/clients/${id}/wallets`, { walletIds: [], version: 0 }), 403],
  ])("stops approved and waiting payments on revoking %s, and no one else's", async (_what, takeAway, status) => {
    const { id, client } = await world.addClient();
    const to = randomAddress();
    const [approved, waiting, others] = [payment(to), payment(to), payment(randomAddress())];
    const [{ approvalTokenId }] = await Promise.all([
      client.txApproveRequest(approved),
      world.answer(true, approved.id),
    ]);
    await client.submitIntent(waiting);
    await world.client.submitIntent(others);

    expect((await takeAway(id)).status).toBe(200);
    await expect(client.txSignAndSend({ intent: approved, approvalTokenId })).rejects.toMatchObject({ status });
    const { pending } = await world.approver.pendingApprovals();
    expect(pending.map(({ summary }) => summary.intentId)).toEqual([others.id]);
    await world.answer(false, others.id);
    expect(await balanceOf(to)).toBe(0n);
  });

  it("closes a revoked client's event stream", async () => {
    const { id, token } = await world.addClient();
    const stream = await openStream(world.url, token);
    await operate("DELETE", `/v1/clients/${id}`);
    await expect.poll(() => stream.ended).toBe(true);
  });

  it("keeps the kinds apart: a client's route can't revoke an operator, nor the reverse", async () => {
    expect((await operate("DELETE", "/v1/clients/approver")).status).toBe(404);
    expect((await operate("DELETE", "/v1/operators/agent")).status).toBe(404);
  });

  it("gives a bearer token to an approver, never to an operator", async () => {
    expect((await operate("POST", "/v1/operators", { role: "operator", name: "bot" })).status).toBe(400);
    const { token } = (await operate("POST", "/v1/operators", { role: "approver", name: "bot" })).body;
    expect((await send(world.url, "GET", "/v1/approvals/pending", token)).status).toBe(200);
    await operate("DELETE", "/v1/operators/bot");
    expect((await send(world.url, "GET", "/v1/approvals/pending", token)).status).toBe(401);
  });

  it("enrols one of the browsers that race for a console link, and never revokes the last operator", async () => {
    expect((await operate("DELETE", "/v1/operators/operator")).status).toBe(409);
    const [, token] = (await operate("POST", "/v1/operators/console-link")).body.path.split("/approval-ui#enrol=");
    const enrol = () => present(world.url, newTestKey(), "enrol", "operator", { token, name: "Firefox" });
    const replies = (await Promise.all([enrol(), enrol(), enrol()])).sort((a, b) => a.status - b.status);
    expect(replies.map(({ status }) => status)).toEqual([200, 401, 401]);

    const revoke = (name) => send(world.url, "DELETE", `/v1/operators/${name}`, replies[0].body.token);
    expect((await revoke("operator")).status).toBe(200);
    expect((await revoke("firefox")).body.message).toContain("is the last operator");
  });
});
