import { tables } from "@clavion/store";
import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";
import { button, confirm, eventually, field, heading, sharedBrowser, shows } from "./browser.js";
import { askToPay, operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();

test("intents are paged, searched and filtered, and the log is verified", async () => {
  const asked = [];
  for (let usdc = 1; usdc <= 27; usdc++) asked.push(await askToPay(world, String(usdc)));
  const page = await browser.signIn(world, "/activity");
  const rows = page.getByRole("main").getByRole("listitem");
  await eventually(() => rows.count()).toBe(25);
  await button(page, "Next").click();
  await eventually(() => rows.count()).toBe(2);
  await page.getByRole("searchbox").fill(asked[20].to.toLowerCase());
  await eventually(() => rows.allTextContents()).toEqual([expect.stringContaining("Send 21 USDC")]);

  await rows.getByRole("link").click();
  await confirm(page, "Cancel it", "Cancel the intent");
  expect((await asked[20].now()).state).toBe("cancelled");
  await page.goBack();
  await eventually(() => rows.allTextContents()).toEqual([expect.stringContaining("Cancelled")]);
  await field(page, "State").selectOption("confirmed");
  await heading(page, "No intent matches").waitFor();

  await page.getByRole("link", { name: "Audit log" }).click();
  await button(page, "Verify now").click();
  await page.getByText("The log was intact").waitFor();
  await world.daemon.store.transaction((tx) =>
    tables(tx).updateTable("audit_events").set({ data: "{}" }).where("event", "=", "tx_built").execute(),
  );
  await button(page, "Verify now").click();
  await page.getByText("The log has been tampered with").waitFor();
});

test("an unmined payment is sped up, then cancelled, and pays nothing", async () => {
  await world.devnet.rpc("evm_setAutomine", [false]);
  const payment = await askToPay(world, "60");
  await world.answer(true, (await payment.now()).id);
  const page = await browser.signIn(world, `/activity/${payment.ref}`);
  const kinds = async () => (await operate(world, "GET", `/v1/outbox/${payment.ref}`)).attempts.map(({ kind }) => kind);

  await confirm(page, "Speed up", "Send with a higher fee");
  expect((await kinds()).slice(0, 2)).toEqual(["payment", "payment"]);
  await confirm(page, "Cancel it", "Send a cancellation");
  await shows(page.getByRole("region", { name: "Being cancelled" }), "Cancellation at up to");
  const pooled = async () =>
    Object.values((await world.devnet.rpc("txpool_content", [])).pending).flatMap(Object.values);
  await eventually(pooled).toMatchObject([{ to: world.wallet.toLowerCase() }]);
  await world.devnet.rpc("evm_mine", []);
  await shows(page.getByRole("region", { name: "Details" }), "Replaced, not paid");
  expect(await payment.received()).toBe(0n);
});
