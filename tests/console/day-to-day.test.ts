import { expect, test } from "vitest";
import { DONE, traderIn } from "../support/trading.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { axeFindings, button, confirm, eventually, goTo, heading, sharedBrowser, shows } from "./browser.js";
import { askToPair, askToPay, operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();

async function approverPage(name) {
  const { json } = await world.cli(["console", "--approver", name, "--json"]);
  const page = await browser.open(json.url);
  await heading(page, "Approvals").waitFor();
  return page;
}

test("an approver answers and freezes, is offered nothing else, and is out once revoked", async () => {
  const page = await approverPage("dana");
  const refused = [];
  page.on("response", (response) => response.status() === 403 && refused.push(response.url()));
  await page.reload();
  const trader = await traderIn(world, null);
  const { id } = await trader.swap({ waitFor: "8h" });
  const card = page.getByRole("article");
  await shows(card.getByRole("timer"), "7h 59m left");
  expect(await card.getByRole("heading", { level: 2 }).textContent()).toMatch(/at least ≈0\.0\d{1,6} WETH$/);
  expect(await card.textContent()).toMatch(/Unrounded: 0\.0\d{10,} WETH/);
  expect(await page.getByRole("navigation").getByRole("link").allTextContents()).toEqual([
    "Approvals1 waiting",
    "Settings",
  ]);
  expect(await card.getByRole("button").allTextContents()).toEqual(["Deny", "Approve"]);
  expect(await axeFindings(page)).toEqual([]);

  await button(card, "Approve").click();
  const { txHash } = await trader.until(id, DONE);
  const answers = page.getByRole("region", { name: "What became of your answers" });
  await shows(answers, "Confirmed");
  expect(await answers.getByRole("link").getAttribute("href")).toBe(`https://basescan.org/tx/${txHash}`);
  await button(page, "Freeze").click();
  await page.getByText("Payments are frozen").waitFor();
  expect(await button(page, "Unfreeze").count()).toBe(0);
  await operate(world, "POST", "/v1/unfreeze");

  await page.goto(`${world.url}/approval-ui/wallets`);
  await heading(page, "For operators only").waitFor();
  expect(refused).toEqual([]);
  const { operators } = await operate(world, "GET", "/v1/operators");
  expect(operators.find(({ name }) => name === "dana")).toMatchObject({ role: "approver", credential: "key" });
  await operate(world, "DELETE", "/v1/operators/dana");
  await shows(page.getByRole("alert"), "no longer knows this browser");
});

test("an operator invites an approver from Settings, who can sign out", async () => {
  const operator = await browser.signIn(world, "/settings/operators");
  await operator.getByRole("button", { name: /^Add/ }).click();
  await operator.getByLabel("Name").fill("eli");
  await operator.getByLabel("Role").selectOption("approver");
  await button(operator, "Make a link").click();
  const page = await browser.open(await operator.getByRole("dialog").locator("pre").textContent());
  await goTo(page, "Settings");
  await confirm(page, "Sign out", "Revoke and sign out");
  await heading(page, "Sign in").waitFor();
  const { operators } = await operate(world, "GET", "/v1/operators");
  expect(operators.find(({ name }) => name === "eli")).toMatchObject({ role: "approver", status: "revoked" });
});

test("notifications come on consent, once for all tabs and reloads, and go with their request", async () => {
  const page = await browser.signIn(world, "/settings/about", { permissions: ["notifications"] });
  const heard = [];
  await page.context().exposeFunction("hear", (text) => heard.push(text));
  await page.context().addInitScript(() => {
    window.Notification = class extends Notification {
      constructor(title, options) {
        super(title, options);
        hear(this.body);
      }
      close() {
        super.close();
        hear("closed");
      }
    };
  });
  await page.reload();
  const unheard = await askToPay(world, "1");
  await eventually(() => page.title()).toContain("(1)");
  await world.answer(false);
  await eventually(() => page.title()).not.toContain("(1)");
  expect([heard, (await unheard.now()).state]).toEqual([[], "declined"]);

  await button(page, "Notify me").click();
  await button(page, "Stop notifying").waitFor();
  const other = await page.context().newPage();
  await other.goto(page.url());
  await button(other, "Stop notifying").waitFor();
  const first = await askToPay(world, "2", { note: "<b>urgent</b>" });
  const told = `Send 2 USDC to ${first.to} on Base, asked by agent`;
  for (const tab of [page, other]) await eventually(() => tab.title()).toContain("(1)");
  await eventually(() => heard).toEqual([told]);
  await other.close();
  await page.reload();
  await eventually(() => page.title()).toContain("(1)");
  await world.answer(false);

  const second = await askToPay(world, "3");
  await eventually(() => heard.length).toBe(2);
  await world.answer(false);
  await eventually(() => heard).toEqual([told, expect.stringContaining(second.to), "closed"]);
});

test("lists round, with the exact figure on hover and on the intent's page, and a hash leads to the explorer", async () => {
  const agent = await traderIn(world, null);
  const amount = "0.039764202271931678";
  const { id, description } = await agent.order({ type: "pay", to: randomAddress(), amount, asset: "ETH" });
  expect(description).toContain(amount);
  expect((await world.cli(["approvals", "list"])).stdout).toMatch(
    /Send ≈0\.0397643 ETH.*Unrounded: 0\.039764202271931678/s,
  );
  await world.answer(true, id);
  const { txHash, ref } = await agent.until(id, DONE);
  expect((await world.cli(["key", "balances", agent.wallet])).stdout).toMatch(
    /ETH +≈0\.960\d{1,3}\n.*--json has the exact/s,
  );
  expect((await world.cli(["outbox", "show", ref])).stdout).toContain(`https://basescan.org/tx/${txHash}`);

  const page = await browser.signIn(world, "/wallets");
  await page.getByTitle(/^Unrounded: 0\.960\d{6,}$/).hover();
  await goTo(page, "Activity");
  await page.getByTitle(description).click();
  await heading(page, /^Send ≈0\.0397643 ETH/).waitFor();
  await page.getByText(`Unrounded: ${amount} ETH`).waitFor();
  const link = page.getByRole("link", { name: "View on basescan.org" });
  expect(await link.evaluate(({ href, rel }) => [href, rel])).toEqual([
    `https://basescan.org/tx/${txHash}`,
    "noopener noreferrer",
  ]);
});

test("the client list has ids and versions, and a whole public key can be copied", async () => {
  const page = await browser.signIn(world, "/clients", { permissions: ["clipboard-read", "clipboard-write"] });
  const pairing = askToPair(world, { name: "payroll", version: "2.4.1" });
  const waiting = async () => (await operate(world, "GET", "/v1/pairings")).pending;
  await eventually(waiting).toHaveLength(1);
  const [{ id: pairingId, publicKey }] = await waiting();
  const { client } = await operate(world, "POST", `/v1/pairings/${pairingId}/decide`, { approved: true });
  await pairing.result;

  const row = page.getByRole("listitem").filter({ hasText: "payroll" });
  await shows(row, `version 2.4.1${client.id}`);
  await row.getByRole("link").click();
  await button(page, "Copy public key").click();
  await eventually(() => page.evaluate(() => navigator.clipboard.readText())).toBe(publicKey);
  expect((await world.cli(["client", "list"])).stdout).toMatch(new RegExp(`payroll +2\\.4\\.1 .*${client.id}`));
  expect((await world.cli(["client", "show", "payroll"])).stdout).toContain(`Public key:  ${publicKey}`);
});
