import { expect, test } from "vitest";
import { requestCard } from "./cards.js";

const ADDRESS = `0x${"12".repeat(20)}`;

function cardWith(warnings) {
  const summary = {
    ...{ expectedOutcome: `Send 1 ETH to ${ADDRESS}`, chainName: "Base", warnings, reasons: [] },
    ...{ client: { name: "agent" }, wallet: { address: ADDRESS }, balanceDiffs: [], allowanceChanges: [] },
    ...{ gasEstimateEth: "0.1", maxFeeEth: "0.2", riskScore: 0, riskReasons: [], simulation: "eth_call" },
  };
  const { text, options } = requestCard({ requestId: "r", summary, createdAt: 0, expiresAt: 300_000 });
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
