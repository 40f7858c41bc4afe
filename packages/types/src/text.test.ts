import fc from "fast-check";
import { expect, it } from "vitest";
import { inertText } from "./text.js";

const awkward = fc.constantFrom("\u001b", "\n", "\u202e", "\u3164", "\ufe0f", "❤", "😀", "\ud800", "\udc00", "a");
const texts = fc.oneof(fc.string({ unit: "binary", maxLength: 60 }), fc.string({ unit: awkward, maxLength: 30 }));

it.each([
  ["a screen wipe", "\u001b[2Jok", "\\u{1b}[2Jok"],
  ["an 8-bit escape", "\u009b2J", "\\u{9b}2J"],
  ["a new line", "a\r\nb\u2028", "a\\u{d}\\u{a}b\\u{2028}"],
  ["a reversal", "\u202eCDSU", "\\u{202e}CDSU"],
  ["a blank filler", "USDC\u3164", "USDC\\u{3164}"],
  ["data hidden in selectors", "A\ufe0f\u{e0101}", "A\\u{fe0f}\\u{e0101}"],
  ["a lone surrogate", "\ud83d", "\\u{d83d}"],
])("spells out %s", (_, text, shown) => {
  expect(inertText(text)).toBe(shown);
});

it.each(["Rent, März", "給料 שלום", "❤️ 😀", "<b>&</b>", ""])("leaves %j alone", (text) => {
  expect(inertText(text)).toBe(text);
});

it("cuts between whole characters and whole escapes", () => {
  expect(inertText("😀😀😀", 3)).toBe("😀😀😀");
  expect(inertText("😀😀😀😀", 3)).toBe("😀😀…");
  expect(inertText("ab\u202e\u202e", 12)).toBe("ab\\u{202e}…");
});

it("keeps within its bound, shows nothing unseen, and changes nothing a second time", () => {
  fc.assert(
    fc.property(texts, fc.integer({ min: 1, max: 80 }), (text, maxLength) => {
      const shown = inertText(text, maxLength);
      expect([...shown].length).toBeLessThanOrEqual(maxLength);
      expect(shown).not.toMatch(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/u);
      expect(inertText(shown, maxLength)).toBe(shown);
    }),
    { seed: 11, numRuns: 1000 },
  );
});
