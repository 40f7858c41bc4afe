import { beforeAll, expect, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { OWNER, runningScene, STRANGER, until } from "./telegram/scene.js";

const world = sharedWorld();
const usdcOf = (owner: string) => world.devnet.balanceOf(world.usdc.address, owner);

beforeAll(() => giveGrant(world, { perTransaction: "50" }));

test("/send pays in whole units within a grant, and is denied with the reason beyond it", async () => {
  const { ask } = await runningScene(world, { ISCL_TELEGRAM_APPROVER_TOKEN: undefined });
  const to = randomAddress();
  const paid = await ask(`/send 12.5 usdc to ${to} on base note Invoice 17`);
  await until(() => paid.text).toContain(`✅ Confirmed: Send 12.5 USDC to ${to} on Base.`);
  expect((await ask(`/transfer 51 USDC ${to}`)).text).toMatch(/^❌ Denied, nothing was sent: .*\nReason: .*50 USDC/);
  expect(await usdcOf(to)).toBe(12_500_000n);

  const [, hash, id] = /Transaction: (\S+)\nId: (\S+)/.exec(paid.text);
  expect((await ask(`/status ${id}`)).text).toBe(paid.text);
  expect((await ask(`/status ${hash}`)).text).toContain(`✅ Confirmed: ${hash} in block`);
  expect((await ask("/status")).text).toMatch(/latest orders\n❌ Denied.*\n✅ Confirmed/);
  const { text } = await ask("/balance");
  expect(text).toContain(`Wallet main\n${world.wallet}\n\nBase\n`);
  expect(text).toMatch(/^999,987.5 USDC$.*^USDC budget left:\n• 187.5 of 200 USDC per 24h/ms);
  expect((await ask("/balance weth")).text).toMatch(/Base\n100 WETH$/);
  expect((await ask(`/balance ${world.weth.address}`)).text).toContain("holds 100 WETH");
  expect((await ask("/balance DOGE")).text).toContain('Unknown token "DOGE"');
  expect((await ask("/help")).text).not.toContain("/freeze");
});

test("a payment that needs a person gets a card in the same chat, and its reply follows the answer", async () => {
  const connected = await world.cli(["connect", "telegram", "--user", String(OWNER.id), "--payments", "--json"]);
  const { TELEGRAM_BOT_TOKEN: _, ...env } = connected.json.env;
  const { api, ask, card } = await runningScene(world, env);
  const [to, other] = [randomAddress(), randomAddress()];
  const [paid, declined] = [await ask(`/send .25 ETH to ${to}`), await ask(`/send 1 ETH to ${other}`)];
  expect(paid.text).toContain("⏳ Pending a person's approval, not sent yet: Send 0.25 ETH");
  expect((await card(to)).text).toContain("Asked by: telegram-payments");
  await api.press(OWNER, await card(to), "Approve");
  await api.press(OWNER, await card(other), "Deny");
  await until(() => paid.text).toContain("✅ Confirmed");
  await until(() => declined.text).toContain("❌ Declined by a person, nothing was sent");
  expect(await world.devnet.balanceOf("ETH", to)).toBe(25n * 10n ** 16n);
  expect(await world.devnet.balanceOf("ETH", other)).toBe(0n);
  expect(declined.text).toMatch(/^Reason: Declined by telegram$/m);
});

test("a redelivered or edited command never pays twice, and one typed again does", async () => {
  const { api, ask, bot, startBot } = await runningScene(world);
  const to = randomAddress();
  const command = `/send 3 USDC to ${to}`;
  const update = api.say(OWNER, OWNER.id, command);
  await until(() => api.sent(OWNER.id)[0]?.text).toContain("✅ Confirmed");
  await bot.stop("SIGKILL");
  api.redeliver(update);
  await startBot();
  await until(() => api.sent(OWNER.id)[1]?.text).toContain(api.sent(OWNER.id)[0].text.split("\n").at(-1));
  api.editOwn(update, `/send 4 USDC to ${to}`);
  await ask("/status");
  expect(await usdcOf(to)).toBe(3_000_000n);

  const again = await ask(command);
  await until(() => again.text).toContain("✅ Confirmed");
  expect(await usdcOf(to)).toBe(6_000_000n);
});

test("/swap gives the allowance that it lacks, on the same card", async () => {
  const { api, ask, card } = await runningScene(world);
  const before = await world.devnet.balanceOf(world.weth.address, world.wallet);
  const swap = "/swap 2 500 USDC for WETH slippage 1%";
  const swapped = await ask(swap);
  const request = await card("Swap 2,500 USDC for at least ≈0.98");
  expect(request.text).toContain(`Step 1: Allow ${world.devnet.router} (Uniswap's router) to spend up to 2,500 USDC`);
  await api.press(OWNER, request, "Approve");
  await until(() => swapped.text).toContain("✅ Confirmed");
  const bought = (await world.devnet.balanceOf(world.weth.address, world.wallet)) - before;
  expect(Number(bought) / 1e18).toBeCloseTo(1, 1);
});

test("a command that is unclear, forwarded or stale sends nothing, and says why", async () => {
  const { ask } = await runningScene(world);
  const to = randomAddress();
  const good = `/send 1 USDC to ${to}`;
  for (const [text, cause, more] of [
    ["/send", "/send 25 USDC to 0x…"],
    ["/status mine", "Give an order's id"],
    ["/approve", "use the buttons on its card"],
    [`${good} and 2 more`, "Nothing was sent. Write it like this"],
    [`/send 1,500 USDC to ${to}`, "is ambiguous"],
    [`/send 1.1234567 USDC to ${to}`, "has 7 decimal places"],
    [`/send 1 DOGE to ${to}`, 'Unknown asset "DOGE"'],
    [`/send 1 USDC to ${to.slice(0, -1)}`, "40 hex digits"],
    [`${good} on solana`, 'Unknown chain "solana"'],
    [`/send 1 USDC to oeth:${to} on base`, "is given for Optimism"],
    [`${good} from savings`, 'Wallet "savings" is not available'],
    [good, "someone else wrote this command", { forward_origin: { type: "user", date: 1, sender_user: STRANGER } }],
    [good, "over 5 minutes old", { date: Math.floor(Date.now() / 1000) - 3600 }],
    [good.slice(1), "That is not a command"],
  ]) {
    expect((await ask(text, more)).text).toContain(cause);
  }
  expect(await usdcOf(to)).toBe(0n);
});

test("/send takes a contact's name, and says of an ENS name that it isn't resolved", async () => {
  const to = randomAddress();
  expect((await world.cli(["contact", "add", "landlord", to])).status).toBe(0);
  const { ask } = await runningScene(world);
  const paid = await ask("/send 2 USDC to Landlord");
  await until(() => paid.text).toContain(`✅ Confirmed: Send 2 USDC to ${to}`);
  expect(await usdcOf(to)).toBe(2_000_000n);
  expect((await ask("/send 2 USDC to landlord.eth")).text).toContain("looks like an ENS name");
});
