import { expect, test } from "vitest";
import { callerIn, callTo, DEPOSIT } from "../support/calling.js";
import { deployVault } from "../support/protocols/index.js";
import { DONE } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { button, eventually, field, sharedBrowser, shows } from "./browser.js";

const world = sharedWorld({ policy: { contractCalls: true } });
const browser = sharedBrowser();

test("a card says what each call does and all that changes, and more of the same can be allowed", async () => {
  const vault = await deployVault(world.devnet);
  const caller = await callerIn(world);
  const stranger = randomAddress();
  const claimed = {
    ...callTo(vault.address, "convertToShares(uint256)", 5n),
    function: "convertToShares(uint256 gift)",
  };
  await caller.order([...caller.deposit(vault.address, 100, stranger), claimed]);
  const page = await browser.signIn(world);
  const card = page.getByRole("article");
  const facts = ["This could lose funds", "In 3 transactions", "Deposit 100 USDC", "Names not verified", "gift: 5"];
  for (const fact of [...facts, "USDC goes to"]) await shows(card, fact);
  await button(card, "Deny").click();

  const { id } = await caller.order(caller.deposit(vault.address, 50));
  await shows(card, "+50 SHARE");
  await button(card, "Approve and allow similar").click();
  await eventually(() => field(page, "What it may call").inputValue()).toBe(`${vault.address} ${DEPOSIT}`);
  await shows(page.getByRole("main"), `spend USDC by calling ${DEPOSIT}`);
  await caller.until(id, DONE);
  expect(await caller.usdc()).toBe(950);
  await page.getByRole("link", { name: "Activity" }).first().click();
  await page.getByRole("link", { name: "Paid 50 USDC" }).click();
  await shows(page.getByRole("region", { name: "Details" }), "Paid50 USDCReceived50 SHARE");
});
