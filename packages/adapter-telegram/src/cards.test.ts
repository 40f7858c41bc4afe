import { expect, test } from "vitest";
import { requestCard } from "./cards.js";

const ADDRESS = `0x${"12".repeat(20)}`;

function cardWith(warnings, { amount = "1", expiresAt = 300_000, more = {} } = {}) {
  const summary = {
    ...{ expectedOutcome: `Send ${amount} ETH to ${ADDRESS}`, chainName: "Base", warnings, reasons: [] },
    ...{ client: { name: "agent" }, wallet: { address: ADDRESS }, balanceDiffs: [], allowanceChanges: [] },
    ...{ gasEstimateEth: "0.1", maxFeeEth: "0.2", riskScore: 0, riskReasons: [], simulation: "eth_call" },
    ...more,
  };
  const { text, options } = requestCard({ requestId: "r", summary, createdAt: 0, expiresAt });
  return { text, ...options, buttons: options.reply_markup.inline_keyboard.flat().map((it) => it.callback_data) };
}

test("a warning comes right under the payment", () => {
  const { text, buttons } = cardWith(["The recipient is a contract"]);
  expect(text).toContain("on Base\n\n⚠️ The recipient is a contract\n\nAsked by");
  expect(buttons).toEqual(["approve:r", "deny:r"]);
});

test.each([
  ["long", Array(20).fill("x".repeat(400))],
  ["full of links", Array(150).fill("a.bc")],
])("a card too %s for Telegram says so, and can only be denied", (_, warnings) => {
  const { text, entities, buttons } = cardWith(warnings);
  expect(text.length).toBeLessThanOrEqual(4096);
  expect(entities.length).toBeLessThanOrEqual(100);
  expect(text).toMatch(/The console shows all of it\.$/);
  expect(buttons).toEqual(["deny:r"]);
});

test("a long amount is rounded up over its exact figure, and a late expiry has its date", () => {
  const { text } = cardWith([], { amount: "0.039764202271931678", expiresAt: 36 * 3_600_000 });
  expect(text).toContain(`Send ≈0.0397643 ETH to ${ADDRESS} on Base\nUnrounded: 0.039764202271931678 ETH\n`);
  expect(text).toContain("Expires: 1 day 12 hours after it was asked, at 12:00 UTC on 1970-01-02");
});

test("a contact's name follows its address, which can still be copied alone, but not in the agent's words", () => {
  const names = [{ address: ADDRESS, kind: "contact", name: "alice" }];
  const { text, entities } = cardWith([], { more: { names, note: ADDRESS } });
  expect(text).toContain(`Send 1 ETH to ${ADDRESS} (contact alice) on Base`);
  expect(text.endsWith(`(unverified):\n${ADDRESS}`)).toBe(true);
  expect(entities).toContainEqual({ type: "code", offset: text.indexOf(ADDRESS), length: ADDRESS.length });
});
