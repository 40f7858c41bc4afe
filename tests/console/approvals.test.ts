import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";
import { button, confirm, eventually, goTo, heading, sharedBrowser, shows } from "./browser.js";
import { askToPair, askToPay, operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();
const cardFor = (page, { to }) => page.getByRole("article").filter({ hasText: to });

test("a request appears live with its facts; approved, the funds arrive; denied, nothing moves", async () => {
  const page = await browser.signIn(world);
  await heading(page, "Nothing is waiting for you").waitFor();
  const [wanted, unwanted] = [await askToPay(world, "2500", { note: "Invoice 7" }), await askToPay(world, "9")];

  const card = cardFor(page, wanted);
  await shows(card.getByRole("heading", { level: 2 }), `Send 2,500 USDC to ${wanted.to}`);
  const facts = ["agent asks on Base", "−2,500 USDC", "1,000,000 → 997,500", "Network fee", world.wallet];
  for (const fact of [...facts, "First-time recipient", "No grant covers it"]) await shows(card, fact);
  await shows(card.getByRole("figure"), "Not verifiedInvoice 7");
  expect(await card.getByRole("timer").textContent()).toMatch(/^[345]:\d\d left$/);
  await eventually(() => page.title()).toBe("(2) Approvals · Clavion");

  await button(card, "Approve").click();
  await card.waitFor({ state: "detached" });
  await button(cardFor(page, unwanted), "Deny").click();
  await heading(page, "Nothing is waiting for you").waitFor();
  const paid = await wanted.outcome();
  expect([paid.state, await wanted.received()]).toEqual(["confirmed", 2_500_000_000n]);
  expect([(await unwanted.outcome()).state, await unwanted.received()]).toEqual(["declined", 0n]);

  await page.getByRole("link", { name: /^Send 2,500 USDC/ }).click();
  await shows(page.getByRole("region", { name: "Details" }), paid.txHash);
  await eventually(() => page.getByRole("region", { name: "Timeline" }).textContent()).toMatch(
    /Requested.*A person was asked.*Approved.*by Chrome.*Signed.*confirmed/is,
  );
});

test("of two browsers that race, the first wins, and the other is told", async () => {
  const [first, second] = [await browser.signIn(world), await browser.signIn(world)];
  const payment = await askToPay(world, "5");
  // The second browser's answer is held on its way until the first has been taken.
  const held = new Promise((resolve) => second.route("**/decide", resolve));
  await button(cardFor(second, payment), "Approve").click();
  const late = await held;
  await button(cardFor(first, payment), "Deny").click();
  await cardFor(second, payment).waitFor({ state: "detached" });
  await late.continue();

  await second.getByText("Your answer was not used").waitFor();
  expect([(await payment.outcome()).state, await payment.received()]).toEqual(["declined", 0n]);
});

test("a card that slides under the pointer takes no click that was meant for another", async () => {
  const [gone, next] = [await askToPay(world, "1"), await askToPay(world, "2")];
  const page = await browser.signIn(world, "", { viewport: { width: 1280, height: 1500 } });
  const approve = button(cardFor(page, next), "Approve");
  await button(cardFor(page, gone), "Approve").click({ trial: true });
  await approve.click({ trial: true });
  const aim = await button(cardFor(page, gone), "Approve").boundingBox();
  await page.mouse.move(aim.x + 20, aim.y + 20);
  const press = () => page.mouse.down().then(() => page.mouse.up());
  await approve.evaluate((element) => {
    const count = () => document.querySelectorAll("article").length;
    window.onArrival = new Promise((resolve) =>
      new MutationObserver(() => count() === 1 && resolve(element.ariaDisabled)).observe(document.body, {
        childList: true,
        subtree: true,
      }),
    );
  });

  await world.answer(false, (await gone.now()).id);
  expect(await page.evaluate(() => window.onArrival)).toBe("true");
  expect(await approve.boundingBox()).toEqual(aim);
  await eventually(() => approve.isEnabled()).toBe(true);
  await press();
  await page.getByText("This moved under your pointer").waitFor();
  expect((await next.now()).state).toBe("awaiting_approval");

  await press();
  expect([(await next.outcome()).state, await next.received()]).toEqual(["confirmed", 2_000_000n]);
});

test("the freeze is one click away on any screen, and a request can be answered by keyboard", async () => {
  const page = await browser.signIn(world, "/wallets");
  await button(page, "Freeze").click();
  await page.getByText("Payments are frozen").waitFor();
  expect((await askToPay(world, "1")).state).toBe("denied");
  await confirm(page, "Unfreeze", "Lift the freeze");

  const payment = await askToPay(world, "3");
  await goTo(page, "Approvals");
  const approve = button(cardFor(page, payment), "Approve");
  await eventually(() => approve.isEnabled()).toBe(true);
  for (const _stop of ["Notify me", "client", "Deny", "similar", "Approve"]) await page.keyboard.press("Tab");
  expect(await page.locator(":focus").textContent()).toBe("Approve");
  await page.keyboard.press("Enter");
  expect([(await payment.outcome()).state, await payment.received()]).toEqual(["confirmed", 3_000_000n]);
});

test("a program pairs by its fingerprint and sees no wallet; a denied one is no client", async () => {
  const page = await browser.signIn(world);
  const denied = askToPair(world, { name: "stranger" });
  await button(page.getByRole("article", { name: "stranger" }), "Deny").click();
  expect((await denied.result).body.error).toBe("approval_denied");

  const admitted = askToPair(world, { name: "researcher", version: "0.9.2", description: "Buys data" });
  const card = page.getByRole("article", { name: "researcher" });
  await shows(card, await admitted.fingerprint);
  await button(card, "Approve").click();
  expect(await admitted.result).toEqual({ wallets: [] });

  await heading(page, "Wallet access").waitFor();
  const { clients } = await operate(world, "GET", "/v1/clients");
  expect(clients.map(({ name }) => name)).toEqual(["agent", "researcher"]);
  for (const fact of [clients[1].id, "0.9.2", "Buys data", await admitted.fingerprint])
    await shows(page.locator("dl"), fact);
});
