import { maxUint160 } from "viem";
import { expect, test } from "vitest";
import { permitSingle, signInTo, walletThrough } from "../support/messages.js";
import { placePermit2 } from "../support/protocols/permit2.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { axeFindings, button, goTo, heading, sharedBrowser, shows } from "./browser.js";

const world = sharedWorld({ policy: { messages: true } });
const browser = sharedBrowser();

test("a permit is shown as an allowance, and a sign-in's card leads to a grant for its domain", async () => {
  await placePermit2(world.devnet);
  const wallet = walletThrough(world.url, world.tokens.client, world.wallet);
  const page = await browser.signIn(world);
  const card = page.getByRole("article");

  const permit = permitSingle({ token: world.usdc.address, amount: maxUint160, spender: randomAddress() });
  const permitting = wallet.signTypedData(permit);
  await shows(card, "AllowanceUnlimited USDCWas 0");
  const day = new Date(permit.message.details.expiration * 1000).toISOString().slice(0, 10);
  await shows(card, `Allowance ends${day}`);
  expect(await card.textContent()).not.toMatch(/fee|simulate/i);
  await world.answer(true);
  await permitting;

  const statement = '<img src=x onerror=alert(1)> <a href="https://evil.example">Go</a>';
  const signingIn = wallet.signMessage({ message: signInTo("app.example", world.wallet, { statement }) });
  await heading(page, "Sign in to app.example").waitFor();
  await shows(card, "Nothing shows that this site is the one asking.");
  await shows(card.getByRole("figure"), `Not verifiedURIhttps://app.example/loginStatement${statement}`);
  expect(await card.getByRole("figure").locator("a, img").count()).toBe(0);
  expect(await axeFindings(page)).toEqual([]);
  await button(card, "Approve and allow similar").click();
  await signingIn;
  await shows(page.getByRole("region", { name: "In words" }), "agent may sign in to app.example as main");
  await button(page, "Save grant").click();
  await heading(page, "agent may sign in to app.example").waitFor();
  expect(await wallet.signMessage({ message: signInTo("app.example", world.wallet) })).toHaveLength(132);

  await goTo(page, "Activity");
  await expect.poll(() => page.getByRole("listitem").getByText("Signed", { exact: true }).count()).toBe(3);
  await page.getByRole("link", { name: /in Permit2/ }).click();
  await shows(page.getByRole("main"), "A Permit2 allowance, under Permit2's own domain");
  expect(await page.getByRole("main").textContent()).not.toMatch(/seller|sped up/);
});
