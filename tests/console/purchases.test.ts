import { expect, test } from "vitest";
import { giveGrant } from "../support/granting.js";
import { askToBuy, collect, HOSTILE_DESCRIPTION, HOSTILE_URL, outlive, sharedMarket } from "../support/purchases.js";
import { sharedWorld } from "../support/world.js";
import { axeFindings, button, eventually, field, goTo, heading, sharedBrowser, shows } from "./browser.js";
import { askToPay, operate } from "./requests.js";

const world = sharedWorld();
const market = sharedMarket(world);
const browser = sharedBrowser();

async function expectFitsPhone(page, name) {
  await page.setViewportSize({ width: 375, height: 800 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(375);
  await page.setViewportSize({ width: 1280, height: 900 });
}

test("a purchase's card keeps its claims inert, and allowing similar ones allows only purchases", async () => {
  const seller = await market.seller("x402-v2", { description: HOSTILE_DESCRIPTION });
  const { token, name } = await world.addClient();
  await askToBuy(world, seller, { token, url: HOSTILE_URL });
  const page = await browser.signIn(world);
  const card = page.getByRole("article");
  await shows(card, `CheckedAmount0.01 USDCToken${world.usdc.address} the USDC tokenPayee${seller.payTo}`);
  await shows(card, "Usable for up to 5 min once signed. A freeze can't recall it.");
  const claims = card.getByRole("figure");
  await shows(claims, 'Not verifiedURLhttps://shop.example/\\u{202e}gpj.exe?q=<a href="https://evil.example">');
  await shows(claims, "Tides\\u{a}\\u{1b}[2JPayee: <img src=x");
  expect(await claims.locator("a, img").count()).toBe(0);
  expect(await card.textContent()).not.toMatch(/fee|gas/i);
  expect(await axeFindings(page)).toEqual([]);
  await expectFitsPhone(page, "card");

  await page.reload();
  await button(card, "Approve and allow similar").click();
  await field(page, "Spend up to").fill("5");
  await page.getByText("Dates and rate").click();
  await field(page, "Most purchases").fill("100");
  expect(await page.getByLabel(/fees|gwei/).count()).toBe(0);
  await shows(page.getByRole("region", { name: "In words" }), "100 purchases in any 1h");
  await expectFitsPhone(page, "form");
  await button(page, "Save grant").click();
  await heading(page, `${name} may buy API calls with USDC`).waitFor();
  const meters = page.getByRole("progressbar");
  expect(await meters.evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel))).toEqual([
    "Spent in 24 hours",
    "Purchases in 1 hour",
  ]);
  await expectFitsPhone(page, "grant");
  expect((await operate(world, "GET", "/v1/grants")).grants).toMatchObject([
    { actions: ["x402"], recipients: [seller.payTo], perTransaction: "0.01" },
  ]);
});

test("purchases, refused ones too, are grouped so that a transfer stays in view, and each tells its state", async () => {
  const transfer = await askToPay(world, "77");
  await world.answer(true, (await transfer.now()).id);
  await giveGrant(world, { actions: ["x402"], limits: [{ amount: "0.2" }] });
  const seller = await market.seller("x402-v2", { validitySeconds: 600 });
  const brief = await market.seller("x402-v2", { validitySeconds: 30, payTo: seller.payTo });
  const unused = await askToBuy(world, brief);
  const made = [];
  for (let count = 0; count < 28; count++)
    made.push(await askToBuy(world, seller, { url: `${HOSTILE_URL}#call-${count}.` }));
  const paid = await collect(world, seller, made[0]);

  const page = await browser.signIn(world);
  const rows = page.getByRole("main").getByRole("listitem");
  const group = rows.filter({ hasText: seller.payTo });
  await shows(page.getByRole("region", { name: "Recent activity" }), "Send 77 USDC");
  await shows(group, "29 purchases from");
  await outlive(world, unused);
  await shows(group, "18 open1 paid1 expired unused9 refused or dropped");
  await expectFitsPhone(page, "recent");
  await goTo(page, "Activity");
  await shows(page.getByRole("region", { name: "Purchases" }), "0.01 USDC paid on Base, and 0.18 open");
  await eventually(() => rows.filter({ hasText: /Send 77 USDC|for an API call/ }).count()).toBe(1);
  expect(await axeFindings(page)).toEqual([]);
  await expectFitsPhone(page, "activity");

  await field(page, "State").selectOption("confirmed");
  await eventually(() => rows.allTextContents()).toEqual([
    expect.stringContaining("Pay 0.01"),
    expect.stringContaining("Send 77"),
  ]);
  await expectFitsPhone(page, "filtered");
  await field(page, "With purchases").uncheck();
  await eventually(() => rows.allTextContents()).toEqual([expect.stringContaining("Send 77")]);
  await field(page, "State").selectOption("");

  await group.getByRole("link").click();
  await eventually(() => rows.count()).toBe(25);
  await button(page, "Next").click();
  await eventually(() => rows.count()).toBe(4);
  await expectFitsPhone(page, "payee");
  const main = page.getByRole("main");
  const details = page.getByRole("region", { name: "Details" });
  async function open(search, words) {
    await goTo(page, "Activity");
    await page.getByRole("region", { name: "Purchases" }).waitFor();
    await page.getByRole("searchbox").fill(search);
    await eventually(() => rows.allTextContents()).toEqual([expect.stringContaining(words)]);
    await rows.getByRole("link").click();
    await shows(details, words);
    expect(await main.getByRole("button", { name: /Speed up|Cancel/ }).count()).toBe(0);
    // A random address, hash or id may spell "fee".
    const text = (await details.textContent()).replace(/0x([\da-f]{64}|[\da-f]{40})|[\da-f]{8}-[\da-f-]{27}/gi, " ");
    expect(text).not.toMatch(/fee|gas/i);
  }
  await open("#call-7.", "Signed, waiting for the seller");
  await shows(main, "Nothing can recall it, not even a freeze.");
  await expectFitsPhone(page, "signed");
  await open(unused.ref, "Expired unused");
  await open(paid.txHash, "Confirmed");
  await shows(page.getByRole("region", { name: "Timeline" }), "Collected by the seller");
  await expectFitsPhone(page, "paid");
});
