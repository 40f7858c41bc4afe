import { expect, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { askToBuy, collect, HOSTILE_DESCRIPTION, HOSTILE_URL, outlive, sharedMarket } from "../support/purchases.js";
import { sharedWorld } from "../support/world.js";
import { OWNER, runningScene, until } from "./telegram/scene.js";

const world = sharedWorld();
const market = sharedMarket(world);

test("a purchase's card keeps its claims inert, and follows it until it is paid or has expired", async () => {
  const { api, card } = await runningScene(world);
  const seller = await market.seller("x402-v2", { description: HOSTILE_DESCRIPTION });
  const idle = await market.seller("x402-v2", { validitySeconds: 30 });
  const [used, unused] = [await askToBuy(world, seller, { url: HOSTILE_URL }), await askToBuy(world, idle)];
  const cards = [await card(seller.payTo), await card(idle.payTo)];

  const { text, entities } = cards[0];
  expect(text).toContain(
    `Amount (checked): 0.01 USDC\nToken (checked): ${world.usdc.address} (the USDC token)\nPayee (checked): ${seller.payTo}\nSignature: Usable for up to 5 min once signed. A freeze can't recall it.\n`,
  );
  expect(text).toContain("URL (unverified):\nhttps://shop.example/\\u{202e}gpj.exe");
  expect(text).toContain("Description (unverified):\nTides\\u{a}\\u{1b}[2JPayee:");
  const outsideCode = entities
    .filter(({ type }) => type === "code")
    .reduceRight((rest, { offset, length }) => rest.slice(0, offset) + rest.slice(offset + length), text);
  expect(outsideCode).not.toMatch(/example|\/freeze|@owner|Fee/);

  for (const message of cards) {
    await api.press(OWNER, message, "Approve");
    await until(() => message.text).toMatch(/^⏳ Signed, waiting for the seller\n.*Usable until \d\d:\d\d UTC/s);
  }
  const { txHash } = await collect(world, seller, used);
  await until(() => cards[0].text).toMatch(
    new RegExp(`^✅ Paid\n.*Transaction: ${txHash}\nView on basescan.org$`, "s"),
  );
  await outlive(world, unused);
  await until(() => cards[1].text).toMatch(/^⌛ Expired unused, nothing was paid\n.*budget is free again/s);
});

test("purchases under a grant send no message, and show in its budget", async () => {
  const { api, ask } = await runningScene(world);
  await giveGrant(world, { actions: ["x402"], limits: [{ amount: "0.05", window: "24h" }] });
  const seller = await market.seller();
  const states = [];
  for (let made = 0; made < 6; made++) states.push((await askToBuy(world, seller)).state);
  expect(states).toEqual([...Array(5).fill("signed"), "denied"]);

  expect((await ask("/balance")).text).toMatch(/USDC budget left, for API calls only:\n• 0 of 0.05 USDC per 24h$/);
  expect((await ask("/status")).text).toBe("✅ Clavion is ready to sign");
  expect(api.sent(OWNER.id)).toHaveLength(2);
});
