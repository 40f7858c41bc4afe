import { startDevnet } from "@clavion/devnet";
import { expect, onTestFinished, test } from "vitest";
import { DOLLAR, placeChainlink } from "../support/chainlink.js";
import { giveGrant } from "../support/granting.js";
import { ownWorld, randomAddress } from "../support/world.js";
import { axeFindings, button, field, goTo, heading, sharedBrowser, shows } from "./browser.js";
import { askToPay } from "./requests.js";

const browser = sharedBrowser();
const region = (page, name) => page.getByRole("region", { name });

test("a budget in dollars is made, spent and charted, and cards and balances show their worth", async () => {
  const arbitrum = await startDevnet({ chainId: 42161 });
  onTestFinished(arbitrum.stop);
  const world = await ownWorld({ env: { ISCL_RPC_URL_42161: arbitrum.rpcUrl } });
  const { eth, usdc } = await placeChainlink(world.devnet);
  await eth.set(5000n * DOLLAR);
  await usdc.set(DOLLAR / 2n);
  const page = await browser.signIn(world, "/grants/new");
  await field(page, "One budget in dollars, for several coins or chains").check();
  await shows(region(page, "In words"), "Still needed: a chain, a token and an amount.");
  for (const name of ["Base", "Arbitrum One", "ETH", "USDC"]) await field(page, name).check();
  await field(page, "Spend up to").fill("20");
  await shows(region(page, "In words"), "on Base or Arbitrum One without asking: up to 20 USD in any 24h");
  expect(await axeFindings(page)).toEqual([]);
  await button(page, "Save grant").click();
  await heading(page, "agent may send ETH or USDC").waitFor();

  const payment = await askToPay(world, "30");
  expect([(await payment.outcome()).state, await payment.received()]).toEqual(["confirmed", 30_000_000n]);
  await shows(region(page, "Budget"), "15 of 20 USD");
  await shows(region(page, "Spending"), "15 USDin 1 transaction");

  const body = { type: "swap", chain: "base", amount: "0.02", asset: "ETH", buy: "USDC" };
  await world.http("POST", "/v1/orders", { body });
  await goTo(page, "Approvals");
  const card = page.getByRole("article");
  for (const fact of ["This could lose funds", "76% of its worth is lost", "Worth≈$100.00 sold, ≈$24.9"]) {
    await shows(card, fact);
  }
  expect(await card.textContent()).toMatch(/Network fee[\d.]+ ETH \([≈<]\$[\d.]+\)/);

  await goTo(page, "Wallets");
  await page.getByRole("link", { name: "main" }).click();
  await shows(region(page, "Balances"), "WETH100≈$500,000.00");
});

test("a grant can still be read and revoked once a person has approved an unlimited allowance under it", async () => {
  const world = await ownWorld();
  await placeChainlink(world.devnet);
  const spender = randomAddress();
  const terms = { asset: "USD", assets: ["USDC"], actions: ["approve"], spenders: [spender], onExceed: "ask" };
  const grant = await giveGrant(world, terms);
  for (const amount of [2n ** 256n - 1n, 1n]) {
    const action = { type: "approve", asset: world.usdc, spender, amount: String(amount) };
    const { id } = (await world.http("POST", "/v1/orders", { body: { type: "iscl", action } })).body;
    await world.answer(true, id);
    await expect.poll(async () => (await world.client.getIntent(id)).final).toBe(true);
  }
  const page = await browser.signIn(world, `/grants/${grant.id}`);
  await shows(region(page, "Spending"), "USDin 2 transactions");
  expect(await button(page, "Revoke").isEnabled()).toBe(true);
});
