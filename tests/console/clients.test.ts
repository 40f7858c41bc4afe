import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";
import { button, confirm, eventually, field, heading, sharedBrowser, shows } from "./browser.js";
import { operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();
const tick = (page, name) => page.getByRole("checkbox", { name });
const labelsSeenBy = async (client) => (await client.wallets()).wallets.map(({ label }) => label);

test("a client is added, given wallets by staged changes, and revoked", async () => {
  for (const label of ["savings", "petty cash"]) await operate(world, "POST", "/v1/wallets", { label });
  const page = await browser.signIn(world, "/clients");
  await button(page, "Add client").click();
  await field(page, "Name").fill("shopper");
  await button(page, "Add").click();
  await field(page, "Configuration for").selectOption("mcp");
  const { env } = JSON.parse(await page.locator("pre").textContent()).mcpServers.clavion;
  const client = world.as(env.ISCL_API_TOKEN, env.ISCL_API_URL);
  await page.getByRole("link", { name: "choose its wallets" }).click();

  const live = async () => [await button(page, "Save").isEnabled(), await button(page, "Discard").isEnabled()];
  expect(await live()).toEqual([false, false]);
  await tick(page, "main").check();
  expect(await live()).toEqual([true, true]);
  await tick(page, "main").uncheck();
  expect(await live()).toEqual([false, false]);
  await tick(page, "main").check();
  await button(page, "Discard").click();
  expect(await tick(page, "main").isChecked()).toBe(false);

  await tick(page, "savings").check();
  await page.getByRole("searchbox").fill("nothing like it");
  await heading(page, "No wallet matches").waitFor();
  await page.getByRole("searchbox").fill(world.wallet.slice(10, 30).toLowerCase());
  await page.getByRole("checkbox").check();
  await page.getByText("Unsaved: 2 to share").waitFor();
  expect(await labelsSeenBy(client)).toEqual([]);
  await button(page, "Save").click();
  await page.getByText("2 of 3 shared").waitFor();
  expect(await labelsSeenBy(client)).toEqual(["main", "savings"]);

  await confirm(page, "Revoke", "Revoke client");
  await expect(client.wallets()).rejects.toMatchObject({ status: 401 });
});

test("a failed save keeps the edits, and one made on a stale view undoes nobody's change", async () => {
  const { id, client } = await world.addClient();
  const spare = await operate(world, "POST", "/v1/wallets", { label: "spare" });
  const page = await browser.signIn(world, `/clients/${id}`);
  await tick(page, "spare").check();
  await operate(world, "PATCH", `/v1/wallets/${spare.id}`, { label: "renamed" });

  const path = `/v1/clients/${id}/wallets`;
  let onSave = (route) => route.abort();
  await page.route(`**${path}`, (route) => (route.request().method() === "PUT" ? onSave(route) : route.continue()));
  await button(page, "Save").click();
  await shows(page.getByRole("alert"), "Not saved. Your changes are kept.");
  expect(await tick(page, "renamed").isChecked()).toBe(true);

  onSave = async (route) => {
    await operate(world, "PUT", path, { ...(await operate(world, "GET", path)), walletIds: [] });
    await route.continue();
  };
  await button(page, "Save").click();
  await shows(page.getByRole("alert"), "Someone else changed this list");
  await eventually(() => tick(page, "main").isChecked()).toBe(false);

  onSave = (route) => route.continue();
  await button(page, "Save").click();
  await eventually(() => labelsSeenBy(client)).toEqual(["renamed"]);
});

test("a missing client, and wallets or access that can't be read, each say so", async () => {
  const page = await browser.signIn(world, "/clients/nobody");
  await heading(page, "Client not found").waitFor();

  for (const [path, title] of [
    ["/v1/wallets", "Wallets unavailable"],
    [`/v1/clients/${world.clientId}/wallets`, "Access unavailable"],
  ]) {
    await page.route(world.url + path, (route) => route.abort());
    const live = page.waitForResponse("**/v1/events");
    await page.goto(`${world.url}/approval-ui/clients/${world.clientId}`);
    await live;
    await heading(page, title).waitFor();
    expect(await button(page, "Save").count()).toBe(0);
    // A reading that was already due may get there first, and take the button away.
    await page.unrouteAll();
    await page.evaluate(() => document.querySelector("[role=alert] button")?.click());
    expect(await tick(page, "main").isChecked()).toBe(true);
  }
});
