import { readFileSync } from "node:fs";
import { toAddress } from "@clavion/types/internal";
import { expect, test } from "vitest";
import { randomAddress, sharedWorld } from "../support/world.js";
import { button, goTo, sharedBrowser, shows } from "./browser.js";
import { askToPay, operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();

const NAME = "=1+1<img src=x onerror=alert(1)>\u202eevil";
const NOTE = "</blockquote><button>Approve</button><script>alert(1)</script>\u2067\u202egnp.exe";
const SYMBOL = "<i>\u202eשקל";

async function payInToken(client, symbol, to, note?) {
  const address = await world.devnet.deployToken({ symbol, decimals: 6 });
  await world.devnet.mint(address, world.wallet, 10n ** 9n);
  const action = { type: "transfer", asset: { kind: "erc20", address }, to, amount: "12000000" };
  await client.submitIntent(world.intent(action, { note }));
  return address;
}

/** The characters of an element in the order in which they are drawn. It must fit on one line. */
function drawnOrder(element) {
  const walker = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
  const drawn = [];
  while (walker.nextNode()) {
    const node = walker.currentNode;
    for (let at = 0; at < node.length; at++) {
      const range = new Range();
      range.setStart(node, at);
      range.setEnd(node, at + 1);
      drawn.push([range.getBoundingClientRect().left, node.data[at]]);
    }
  }
  return drawn.sort(([a], [b]) => a - b).reduce((text, [, character]) => text + character, "");
}

test("markup and bidirectional text in a client's name, a note and a symbol stay text on every screen", async () => {
  const { id, client } = await world.addClient(NAME);
  const to = randomAddress();
  const asset = await payInToken(client, SYMBOL, to, NOTE);
  await operate(world, "POST", "/v1/grants", {
    client: id,
    wallet: world.wallet,
    chainId: world.chainId,
    asset,
    limits: [{ amount: "1" }],
  });
  const page = await browser.signIn(world, "", { viewport: { width: 1280, height: 900 } });
  const main = page.getByRole("main");
  async function expectInert(...texts) {
    for (const text of texts) await shows(main, text);
    expect(await main.textContent()).not.toMatch(/\p{Bidi_Control}/u);
    expect(await main.locator("img, script, bdi i, blockquote *").count()).toBe(0);
  }
  const name = "<img src=x onerror=alert(1)>\\u{202e}evil";

  await expectInert(
    name,
    "<button>Approve</button><script>alert(1)</script>\\u{2067}\\u{202e}gnp.exe",
    "<i>\\u{202e}שקל",
  );
  const sentence = page.getByRole("article").getByRole("heading", { level: 2 });
  await sentence.evaluate((element) => element.style.setProperty("width", "max-content"));
  expect(await sentence.evaluate(drawnOrder)).toContain(`Send 12 <i>\\u{202e}לקש to ${to}`);
  expect(await page.getByRole("button", { name: /^Approve( anyway)?$/ }).count()).toBe(1);
  await button(page, "Deny").click();

  for (const [section, link] of [
    ["Clients", /evil/],
    ["Grants", /evil/],
    ["Activity", /^Send 12/],
  ]) {
    await goTo(page, section);
    await expectInert(name);
    await page.getByRole("link", { name: link }).click();
    await page.locator("dl").waitFor();
    await expectInert(name);
  }

  await goTo(page, "Activity");
  await page.getByRole("link", { name: "Audit log" }).click();
  await page.getByText("Requested", { exact: true }).click();
  await expectInert(name, "See its timeline");
  const download = page.waitForEvent("download");
  await button(page, "Export CSV").click();
  const csv = readFileSync(await (await download).path(), "utf8");
  expect(csv).toContain(`"'=1+1${name}"`);
  expect(csv).not.toMatch(/\p{Bidi_Control}|(^|,)"?=/mu);
  expect(csv.trimEnd().split("\r\n")).toHaveLength(1 + (await operate(world, "GET", "/v1/audit")).events);
});

test("a look-alike recipient and a borrowed symbol are dangers, with no one-step way to a grant", async () => {
  const known = await askToPay(world, "1");
  await world.answer(true);
  await known.outcome();
  const twin = toAddress(known.to.slice(0, 18) + (known.to[18] === "0" ? "1" : "0") + known.to.slice(19));
  await askToPay(world, "1", { to: twin });
  await payInToken(world.client, "USDC", known.to);

  const page = await browser.signIn(world);
  const [poisoned, borrowed] = [0, 1].map((index) => page.getByRole("article").nth(index));
  await shows(poisoned.locator("dl"), `Asked for${twin}Known${known.to}`);
  expect(await poisoned.locator("mark").allTextContents()).toEqual([twin.slice(18, 22)]);
  await shows(borrowed, "it is not the real USDC");
  for (const card of [poisoned, borrowed]) {
    await shows(card, "This could lose funds");
    expect(await card.getByRole("button").allTextContents()).toEqual(["Deny", "Approve anyway"]);
  }
});
