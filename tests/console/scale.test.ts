import { readFileSync } from "node:fs";
import { appendAudit } from "@clavion/audit";
import { expect, test } from "vitest";
import { sharedWorld } from "../support/world.js";
import { button, eventually, goTo, heading, sharedBrowser } from "./browser.js";
import { operate } from "./requests.js";

const world = sharedWorld();
const browser = sharedBrowser();

async function fill() {
  const { vault, store } = world.daemon;
  for (let number = 2; number <= 500; number++) await vault.addWallet({ kind: "generate" }, { label: `w${number}` });
  for (let from = 0; from < 100_000; from += 1000) {
    const entries = Array.from({ length: 1000 }, (_, index) => ({
      ...{ at: world.now(), chain: world.wallet, event: "policy_evaluated", actor: "daemon" },
      data: { decision: "allow", reasons: [`filler ${from + index}.`] },
    }));
    await store.transaction((tx) => appendAudit(tx, entries));
  }
}

// The times are for people to read, with --reporter=verbose. What is held is that the work doesn't grow with the data.
test("500 wallets and 100,000 events are read and drawn a page at a time", { timeout: 600_000 }, async ({
  annotate,
}) => {
  await fill();
  const page = await browser.signIn(world);
  const walletsRead = new Set();
  page.on("request", (request) => request.url().endsWith("/balances") && walletsRead.add(request.url()));
  const rows = page.getByRole("main").locator("li");
  const times: string[] = [];
  async function step(name, act, rowCount) {
    const began = performance.now();
    await act();
    await eventually(() => rows.count()).toBe(rowCount);
    times.push(`${name}: ${Math.round(performance.now() - began)} ms`);
  }
  const search = (text) => () => page.getByRole("searchbox").fill(text);

  await heading(page, "Nothing is waiting").waitFor();
  await step("open wallets", () => goTo(page, "Wallets"), 10);
  await step("search wallets", search("w499"), 1);
  expect(walletsRead.size).toBeLessThanOrEqual(11);

  await goTo(page, "Clients");
  await step("open the checklist", () => page.getByRole("link", { name: "agent" }).click(), 25);
  await button(page, "Tick all 500").click();
  await button(page, "Save").click();
  await page.getByText("500 of 500 shared").waitFor();
  expect((await world.client.wallets()).wallets).toHaveLength(500);

  await goTo(page, "Activity");
  await step("open the audit log", () => page.getByRole("link", { name: "Audit log" }).click(), 50);
  await step("find one of the oldest events", search("filler 7."), 1);
  const download = page.waitForEvent("download", { timeout: 0 });
  await step(
    "export",
    () =>
      button(page, "Export CSV")
        .click()
        .then(() => download),
    1,
  );
  const { events } = await operate(world, "GET", "/v1/audit");
  expect(events).toBeGreaterThan(100_000);
  expect(
    readFileSync(await (await download).path(), "utf8")
      .trimEnd()
      .split("\r\n").length,
  ).toBe(events + 1);
  await annotate(times.join(", "));
});
