import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { asOperator, auditOf, usdcTo } from "../support/granting.js";
import { ownWorld, randomAddress, sharedWorld } from "../support/world.js";
import { buttonsOf, GROUP, OWNER, openScene, runningScene, STRANGER, until } from "./telegram/scene.js";

const world = sharedWorld();
const BOTH_CHATS = { ISCL_TELEGRAM_ALLOWED_CHATS: `${OWNER.id}, ${GROUP}` };

async function agentAsks(usdc: number, where = world, client = where.client) {
  const to = randomAddress();
  const intent = usdcTo(where, to, usdc);
  expect((await client.submitIntent(intent)).state).toBe("awaiting_approval");
  return { to, id: intent.id, received: () => where.devnet.balanceOf(where.usdc.address, to) };
}

test("any agent's request becomes a card in every chat, and a press pays it and is in the audit log", async () => {
  const { api, card } = await runningScene(world, { ...BOTH_CHATS, ISCL_API_TOKEN: undefined });
  const payroll = await world.addClient("payroll");
  const { to, received } = await agentAsks(2500, world, payroll.client);
  const cards = [await card(to), await card(to, GROUP)];
  expect(cards[0].text).toContain(`🔔 Approval needed\nSend 2,500 USDC to ${to} on Base\n`);
  expect(cards[0].text).toContain(`Asked by: payroll\nFrom: main, ${world.wallet}\nBalance: 1,000,000 → 997,500 USDC`);
  expect(buttonsOf(cards[0])).toEqual(["✅ Approve", "❌ Deny"]);
  expect(await received()).toBe(0n);

  const asShown = structuredClone(cards[1]);
  expect(await api.press(OWNER, cards[0], "Approve")).toEqual({ text: "Approved", alert: false });
  for (const message of cards) {
    await until(() => message.text).toMatch(
      /^✅ Confirmed\n.*\nApproved by Owner \(@owner\)\nTransaction: 0x\w{64}\nView on basescan.org$/s,
    );
    expect(message.entities.at(-1)).toMatchObject({
      type: "text_link",
      url: `https://basescan.org/tx/${/0x\w{64}/.exec(message.text)[0]}`,
    });
    expect(buttonsOf(message)).toEqual([]);
  }
  const [granted] = await auditOf(world, "approval_granted");
  expect(granted.data.comment).toBe("Telegram user 1001, Owner (@owner)");
  const late = await api.press(OWNER, asShown, "Deny");
  expect(late).toEqual({ text: "This request was already answered by approver.", alert: true });
  expect(await received()).toBe(2_500_000_000n);
});

test("a card follows its request when that is denied here, decided elsewhere, cancelled or refused", async () => {
  const { api, card } = await runningScene(world);
  const asked = [await agentAsks(1), await agentAsks(2), await agentAsks(3), await agentAsks(4)];
  const [denied, elsewhere, cancelled, refused] = await Promise.all(asked.map(({ to }) => card(to)));

  await api.press(OWNER, denied, "Deny");
  await until(() => denied.text).toMatch(/^❌ Denied, nothing was sent\n.*Denied by Owner \(@owner\)$/s);
  await world.operator.submitDecision((await world.pending(asked[1].id)).requestId, true);
  await until(() => elsewhere.text).toMatch(/^✅ Confirmed\n.*Approved by operator\n/s);
  await world.client.cancelIntent(asked[2].id);
  await until(() => cancelled.text).toMatch(/^❌ Cancelled, nothing was sent\n.*Cancelled by agent$/s);

  await asOperator(world, "POST", "/v1/freeze");
  await api.press(OWNER, refused, "Approve");
  await until(() => refused.text).toMatch(/^❌ Refused by Clavion, nothing was sent\n.*Reason: .*frozen/s);
  await asOperator(world, "POST", "/v1/unfreeze");
  expect(await Promise.all(asked.map(({ received }) => received()))).toEqual([0n, 2_000_000n, 0n, 0n]);
});

test("only a listed person in a listed chat can press or command", async () => {
  const { api, card, ask } = await runningScene(world, { ISCL_TELEGRAM_ALLOWED_CHATS: String(GROUP) });
  const { to, id, received } = await agentAsks(5);
  const message = await card(to, GROUP);
  const forbidden = (user) => ({ text: `You may not answer requests here. Your user id is ${user.id}.`, alert: true });
  expect(await api.press(STRANGER, message, "Approve")).toEqual(forbidden(STRANGER));
  const elsewhere = { ...message, chat: { id: OWNER.id, type: "private" } };
  expect(await api.press(OWNER, elsewhere, "Approve")).toEqual(forbidden(OWNER));

  api.say(OWNER, OWNER.id, "/pending");
  api.say(STRANGER, STRANGER.id, `/send 1 USDC to ${to}`);
  expect((await ask("/freeze", { from: STRANGER, chatId: GROUP })).text).toContain("Your user id is 2002.");
  expect((await ask("/freeze", { chatId: GROUP, sender_chat: message.chat })).text).toContain("under your own name");
  expect((await ask("/status@clavion_test_bot", { chatId: GROUP })).text).toMatch(
    /ready to sign\nWaiting for approval: 1/,
  );
  expect([...api.sent(OWNER.id), ...api.sent(STRANGER.id)]).toEqual([]);
  expect((await world.client.cancelIntent(id)).state).toBe("cancelled");
  expect(await received()).toBe(0n);
});

test.each(["USERS", "CHATS"])("with no %s listed it tells a user their id, and does nothing else", async (list) => {
  const { to, id } = await agentAsks(6);
  const { api, ask, bot } = await runningScene(world, { [`ISCL_TELEGRAM_ALLOWED_${list}`]: "" });
  for (const text of ["/start", "/pending", "/freeze", `/send 1 USDC to ${to}`, "hello"]) {
    expect((await ask(text)).text).toMatch(/ISCL_TELEGRAM_ALLOWED_USERS=1001\nISCL_TELEGRAM_ALLOWED_CHATS=1001$/);
  }
  expect(bot.output).toContain("Nobody is listed yet");
  expect(api.sent(OWNER.id)).toHaveLength(5);
  expect((await world.approver.pendingApprovals()).pending).toHaveLength(1);
  expect((await asOperator(world, "GET", "/v1/status")).body.frozen).toBe(false);
  await world.client.cancelIntent(id);
});

test("after a kill it edits its old cards and posts only the missing ones, and old buttons outlive the state file", async () => {
  const { api, card, bot, startBot, stateFile } = await runningScene(world);
  const [decided, waiting] = [await agentAsks(7), await agentAsks(8)];
  const [decidedCard, waitingCard] = [await card(decided.to), await card(waiting.to)];
  await until(() => JSON.parse(readFileSync(stateFile, "utf8"))).toHaveLength(2);
  await bot.stop("SIGKILL");
  await world.answer(false, decided.id);
  const missed = await agentAsks(9);

  const second = await startBot();
  await api.press(OWNER, await card(missed.to), "Approve");
  await until(() => decidedCard.text).toMatch(/^❌ Denied.*Declined by approver$/s);
  await until(missed.received).toBe(9_000_000n);
  expect(api.sent(OWNER.id)).toHaveLength(3);
  expect(await second.stop()).toBe(0);

  writeFileSync(stateFile, "[{");
  const third = await startBot();
  await until(() => api.sent(OWNER.id)).toHaveLength(4);
  expect(third.output).toContain("Pending requests get new cards");
  await api.press(OWNER, waitingCard, "Approve");
  await until(() => api.sent(OWNER.id)[3].text).toContain("✅ Confirmed");
  await until(() => buttonsOf(waitingCard)).toEqual([]);
  expect(await waiting.received()).toBe(8_000_000n);
});

test("/pending shows the cards again, and /freeze stops signing", async () => {
  const { api, ask, card } = await runningScene(world, { ISCL_API_TOKEN: undefined });
  expect((await ask("/pending")).text).toBe("Nothing is waiting for approval.");
  const { to, id } = await agentAsks(10);
  const first = await card(to);
  first.deleted = true;
  expect((await ask("/pending")).text).toBe("1 request is waiting:");
  await until(() => api.sent(OWNER.id).at(-1).text).toBe(first.text);
  await world.answer(false, id);
  await until(() => api.sent(OWNER.id).at(-1).text).toContain("❌ Denied");

  expect((await ask("/freeze odd payments")).text).toContain("Signing is frozen");
  expect((await world.client.submitIntent(usdcTo(world, to, 1))).state).toBe("denied");
  expect((await ask("/status")).text).toBe("🧊 Frozen: Telegram user 1001, Owner (@owner): odd payments");
  expect((await ask("/unfreeze")).text).toContain("Only an operator");
  expect((await ask(`/send 1 USDC to ${to}`)).text).toBe(
    "This bot can't do that: it was started without ISCL_API_TOKEN.",
  );
  await asOperator(world, "POST", "/v1/unfreeze");
});

test("an agent's note and a token's name can't forge a line, a link or a command", async () => {
  const { card } = await runningScene(world);
  const address = await world.devnet.deployToken({ symbol: "claim.example", decimals: 6 });
  await world.devnet.mint(address, world.wallet, 10n ** 9n);
  const action = { type: "transfer", asset: { kind: "erc20", address }, to: randomAddress(), amount: "1000000" };
  const note = `😀 <b>safe</b>\nRisk: 0 of 100\u202e /freeze @owner https://example.com ${"long ".repeat(150)}`;
  const intent = world.intent(action, { note });
  await world.client.submitIntent(intent);

  const { text, entities, link_preview_options } = await card(action.to);
  expect(text).toContain("(unverified):\n😀 <b>safe</b>\\u{a}Risk: 0 of 100\\u{202e} /freeze");
  expect(text.match(/^Risk:/gm)).toHaveLength(1);
  const outsideCode = entities
    .filter(({ type }) => type === "code")
    .reduceRight((rest, { offset, length }) => rest.slice(0, offset) + rest.slice(offset + length), text);
  expect(outsideCode).not.toMatch(/example|\/freeze|@owner|safe/);
  expect(link_preview_options).toEqual({ is_disabled: true });
  await world.client.cancelIntent(intent.id);
});

test("cards get through after a flood limit and an outage, and past a chat that refuses them", async () => {
  const { api, card, bot } = await runningScene(world, { ISCL_TELEGRAM_ALLOWED_CHATS: `3003,${OWNER.id}` });
  api.floodSeconds = 2;
  const flooded = await agentAsks(11);
  await card(flooded.to);
  // At most one for each chat: it waits as long as it is told to.
  expect([1, 2]).toContain(api.flooded);
  await until(() => bot.output).toContain("Chat 3003: Telegram refused sendMessage (Bad Request: chat not found)");

  api.down = true;
  const during = await agentAsks(12);
  api.say(OWNER, OWNER.id, "/help");
  await until(() => bot.output).toContain("Telegram is not reachable (ECONNRESET)");
  api.down = false;
  await card(during.to);
  for (const { id } of [flooded, during]) await world.client.cancelIntent(id);
});

test("it waits out a daemon that is down, says so to whoever presses or commands, and marks what expired", async () => {
  const own = await ownWorld();
  const { api, ask, card, startBot } = await openScene(own);
  await own.stopDaemon();
  await startBot();
  const unreachable = /Clavion is not reachable at http.*clavion start/;
  expect((await ask("/pending")).text).toMatch(unreachable);
  expect((await ask(`/send 1 USDC to ${randomAddress()}`)).text).toMatch(unreachable);
  await own.restart();
  const [paid, left] = [await agentAsks(13, own), await agentAsks(14, own)];
  const [paidCard, leftCard] = [await card(paid.to), await card(left.to)];

  await own.stopDaemon();
  expect(await api.press(OWNER, paidCard, "Approve")).toEqual({
    text: expect.stringMatching(unreachable),
    alert: true,
  });
  await own.restart();
  await api.press(OWNER, paidCard, "Approve");
  await until(() => paidCard.text).toContain("✅ Confirmed");
  own.advanceClock(301_000);
  await until(() => leftCard.text).toContain("⌛ Expired, nothing was sent");
  expect([await paid.received(), await left.received(), buttonsOf(leftCard)]).toEqual([13_000_000n, 0n, []]);
});

test("it ends with the cause on a wrong token or a second poller", async () => {
  const { spawnBot, startBot } = await openScene(world);
  for (const [changes, cause] of [
    [{ TELEGRAM_BOT_TOKEN: "1:wrong" }, "Telegram does not know TELEGRAM_BOT_TOKEN"],
    [
      { ISCL_TELEGRAM_APPROVER_TOKEN: world.tokens.client },
      "ISCL_TELEGRAM_APPROVER_TOKEN has the role client, not approver",
    ],
    [{ ISCL_API_TOKEN: "wrong" }, "Clavion refuses ISCL_API_TOKEN"],
  ]) {
    const bot = spawnBot(changes);
    expect([await bot.exited, bot.output]).toEqual([1, expect.stringContaining(cause)]);
  }
  const bots = [await startBot(), await startBot()];
  const ended = await Promise.race(bots.map((bot) => bot.exited.then((status) => [status, bot.output])));
  expect(ended).toEqual([1, expect.stringContaining("Another program is using this bot's token")]);
});
