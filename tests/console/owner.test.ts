import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { callerIn, callTo } from "../support/calling.js";
import { giveGrant } from "../support/granting.js";
import { ADMIN, deployCollection } from "../support/protocols/index.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { axeFindings, button, confirm, eventually, field, goTo, heading, sharedBrowser, shows } from "./browser.js";
import { operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();

const LOOKS = [
  { name: "wide", colorScheme: "light", viewport: { width: 1280, height: 900 } },
  { name: "narrow", colorScheme: "dark", viewport: { width: 360, height: 740 } },
];

test.each(LOOKS)(
  "a contact is added, and paid and an allowance revoked in a freeze: $name",
  async ({ name, ...look }) => {
    const [to, thief] = [randomAddress(), randomAddress()];
    const wallet = await world.addWallet({ eth: "1", usdc: "250" });
    const agent = await world.addClient(undefined, [wallet.id]);
    const order = async (body) => (await world.http("POST", "/v1/orders", { token: agent.token, body })).body;
    await giveGrant(world, { client: agent.name, wallet: wallet.address });
    const { id } = await order({ type: "allow", spender: "router", amount: "40", asset: "USDC" });
    await world.answer(true, id);
    await agent.client.getIntent(id, { wait: 60 });

    const page = await browser.signIn(world, "/contacts", look);
    const main = page.getByRole("main");
    const findings: string[] = [];
    async function inspect(screen) {
      findings.push(...(await axeFindings(page)).map((finding) => `${screen}: ${finding}`));
      if (await page.evaluate(() => document.documentElement.scrollWidth > innerWidth))
        findings.push(`${screen} overflows`);
      const folder = process.env.SCREENSHOTS;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${screen}.png`), fullPage: true });
    }
    async function signAndSend(screen) {
      await eventually(() => page.locator("[aria-disabled=true]").count()).toBe(0);
      await inspect(screen);
      await button(page, "Sign and send").dblclick();
      await page.waitForURL("**/activity/*");
    }

    await button(page, "Add contact").click();
    await field(page, "Name").fill("Un1swap");
    await field(page, "Address").fill(to);
    await button(page, "Add").click();
    await shows(page.getByRole("dialog"), 'could be taken for "Uniswap"');
    await inspect("add");
    await field(page, "Name").fill(`cold-${name}`);
    await button(page, "Add").click();
    await page.getByRole("dialog").waitFor({ state: "detached" });
    await shows(main, `cold-${name}${to}`);
    await inspect("contacts");

    world.proxy.fault = ({ method }) =>
      method === "eth_sendRawTransaction" ? { error: { code: -32000, message: "not now" } } : undefined;
    await order({ type: "pay", to: thief, amount: "200", asset: "USDC" });
    await operate(world, "POST", "/v1/freeze", {});
    const openWallet = () =>
      page.evaluate((path) => history.pushState(null, "", path), `/approval-ui/wallets/${wallet.id}`);
    await openWallet();
    await shows(page.getByRole("region", { name: "Allowances" }), "40 USDC on Base");
    await shows(page.getByRole("region", { name: "Allowances" }), "Uniswap's router");
    await inspect("wallet");
    world.proxy.fault = undefined;

    await page.getByRole("link", { name: "Send", exact: true }).click();
    await field(page, "Amount").fill("max");
    await field(page, "Asset").fill("USDC");
    await field(page, "To").fill(`cold-${name}`);
    await button(page, "Review").click();
    await shows(main, "Nothing was sent");
    await inspect("denied");
    await button(page, "Go back").click();
    await page.getByRole("checkbox").check();
    await inspect("form");
    await button(page, "Review").click();
    await shows(main, `Send 200 USDC to ${thief}`);
    await inspect("held");
    await button(page, "Cancel them").click();
    await shows(main, `Send 250 USDC to ${to} contact cold-${name}`);
    await signAndSend("card");
    await eventually(() => world.devnet.balanceOf(world.usdc.address, to)).toBe(250_000_000n);
    expect(await world.devnet.balanceOf(world.usdc.address, thief)).toBe(0n);

    await openWallet();
    await page.getByRole("link", { name: "Revoke" }).click();
    await page.getByRole("checkbox").check();
    await inspect("revoke");
    await button(page, "Review").click();
    await page.getByRole("article").waitFor();
    await signAndSend("revoke-card");
    await openWallet();
    await shows(page.getByRole("region", { name: "Allowances" }), "None is open.");

    await goTo(page, "Contacts");
    await confirm(page, `Remove cold-${name}`, "Remove");
    await heading(page, "No contacts yet").waitFor();
    await operate(world, "POST", "/v1/unfreeze");
    expect(findings).toEqual([]);
  },
);

test("an approval for an NFT is on the wallet's screen, and is revoked there", async () => {
  writeFileSync(world.env.ISCL_POLICY_PATH, JSON.stringify({ contractCalls: true }));
  await operate(world, "POST", "/v1/policy/reload", {});
  const [art, agent] = [await deployCollection(world.devnet), await callerIn(world)];
  await art.send(ADMIN, "mint", agent.wallet, 7n);
  const { id } = await agent.order([callTo(art.address, "approve(address,uint256)", randomAddress(), 7n)]);
  await world.answer(true, id);
  await agent.until(id, { state: "confirmed" });

  const { wallets } = await world.operator.wallets();
  const walletId = wallets.find(({ address }) => address === agent.wallet).id;
  const page = await browser.signIn(world, `/wallets/${walletId}`, { viewport: { width: 390, height: 800 } });
  await shows(page.getByRole("region", { name: "Allowances" }), "Take NFT #7");
  expect(await axeFindings(page)).toEqual([]);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, "nft.png"), fullPage: true });
  await page.getByRole("link", { name: "Revoke" }).click();
  await button(page, "Review").click();
  await shows(page.getByRole("article"), "Take back the approval for NFT #7");
  await eventually(() => page.locator("[aria-disabled=true]").count()).toBe(0);
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, "card.png"), fullPage: true });
  await button(page, "Sign and send").click();
  await eventually(async () => BigInt(await art.read("getApproved", 7n))).toBe(0n);
});
