import { policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { call } from "@clavion/types/internal/client";
import { expect, test } from "vitest";
import { RPC_KEY, randomAddress, sharedWorld } from "../support/world.js";
import { axeFindings, button, eventually, field, heading, sharedBrowser, shows } from "./browser.js";

const world = sharedWorld({ env: { ISCL_POLICY_PATH: undefined, ISCL_RPC_URL_8453: undefined } });
const browser = sharedBrowser();

/** As it stands, the screen fits a phone and a desk, and axe has nothing against it. */
async function holdsUp(page, name) {
  for (const width of [390, 1280]) {
    await page.setViewportSize({ width, height: 800 });
    expect(await page.evaluate(() => document.documentElement.scrollWidth), name).toBeLessThanOrEqual(width);
  }
  expect(await axeFindings(page), name).toEqual([]);
}

test("a chain is tried, stored, paid on, and removed once its request has ended", async () => {
  const page = await browser.signIn(world, "/settings/chains");
  const dialog = page.getByRole("dialog");
  const sent: string[] = [];
  page.on("request", (request) => sent.push(request.url() + request.postData()));
  await heading(page, "No chain has an RPC URL").waitFor();
  await holdsUp(page, "no chain");

  await button(page, "Add a chain").click();
  await field(dialog, "Chain").selectOption("Optimism");
  await field(dialog, "RPC URL").fill(`${world.proxy.url}/v2/${RPC_KEY}`);
  await button(dialog, "Try it and store it").click();
  await shows(dialog, "serves chain 8453, not 10");
  await holdsUp(page, "a refused URL");
  world.proxy.hidden.add("eth_simulateV1");
  await field(dialog, "Chain").selectOption("Base");
  await button(dialog, "Try it and store it").click();
  await shows(dialog, "lacks eth_simulateV1");
  await holdsUp(page, "a stored URL");
  await button(dialog, "Done").click();
  await shows(page.getByRole("region", { name: "Base" }), "Stored by");
  await holdsUp(page, "a chain");
  expect([await page.content(), ...sent].join()).not.toContain(RPC_KEY);

  const intent = world.intent({ type: "transfer_native", to: randomAddress(), amount: "5" });
  await world.client.submitIntent(intent);
  await button(page, "Remove Base").click();
  await button(dialog, "Remove the URL").click();
  await shows(dialog, "Base has requests that wait");
  await holdsUp(page, "a refused removal");
  await world.answer(true, intent.id);
  await eventually(async () => (await world.client.getIntent(intent.id)).final).toBe(true);
  await button(dialog, "Remove the URL").click();
  await heading(page, "No chain has an RPC URL").waitFor();
  expect(world.daemon.chains.ids).toEqual([]);
});

test("a key is changed, but not over another operator's change", async () => {
  const page = await browser.signIn(world, "/settings/policy");
  const dialog = page.getByRole("dialog");
  const inForce = () => world.daemon.policy.current();
  await button(page, "Change").waitFor();
  await holdsUp(page, "the policy");

  await button(page, "Change").click();
  await field(dialog, "Value").fill("60");
  await call(world.operator, policyKeysApi.set, { body: { key: "maxTxPerHour", value: "20" } });
  await shows(dialog, "Someone has just changed maxTxPerHour");
  await button(dialog, "Put in force").click();
  await shows(dialog, "is now 20");
  await holdsUp(page, "a conflict");
  expect(inForce().maxTxPerHour).toBe(20);
  await button(dialog, "Start again").click();
  await field(dialog, "Value").fill("60");
  await button(dialog, "Put in force").click();
  await shows(page.getByRole("main"), "At most 60 an hour");

  const payees = [randomAddress(), randomAddress()];
  await button(page, "Change").click();
  await field(dialog, "Key").selectOption("maxFeePerTxWei");
  await shows(dialog, "That is 0.02 ETH");
  await field(dialog, "Key").selectOption("recipientAllowlist");
  await field(dialog, "Value").fill(payees.join("\n"));
  await holdsUp(page, "a list");
  await button(dialog, "Put in force").click();
  await eventually(inForce).toMatchObject({ maxTxPerHour: 60, recipientAllowlist: payees });
});
