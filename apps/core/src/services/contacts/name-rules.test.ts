import fc from "fast-check";
import { expect, test } from "vitest";
import { loadNameCheck } from "./name-rules.js";

const check = await loadNameCheck();
const TAKEN = ["Alice", "acme-payroll", "modern", "José", "Pace", "Bob0"];

test.each(["Bob", "Max", "Oxford", "acme-rent", "Мария", "田中", "Zoë", "Ali", "राहुल", "shop_24"])(
  "%s is a good name",
  (name) => expect(() => check(name, TAKEN)).not.toThrow(),
);

test.each([
  ["ALICE", 'contact "Alice"'],
  ["AIice", 'contact "Alice"'],
  ["A1ice", 'contact "Alice"'],
  ["Ａlice", 'contact "Alice"'],
  ["acme_payroll", 'contact "acme-payroll"'],
  ["rnodern", 'contact "modern"'],
  ["Jose", 'contact "José"'],
  ["BobO", 'contact "Bob0"'],
  ["\u0420\u0430\u0441\u0435", 'contact "Pace"'],
  ["C\u0430rol", "mixes alphabets"],
  ["Car\u200bol", "must be one word"],
  ["Carol\u3164", "must be one word"],
  ["Carol\ufe0f", "must be one word"],
  ["\u202eloraC", "must be one word"],
  ["Carol Smith", "must be one word"],
  ["carol.eth", "must be one word"],
  ["C", "must be one word"],
  ["c".repeat(33), "must be one word"],
  [`0x${"a".repeat(40)}`, "looks like an address"],
  ["Ox2626664c", "looks like an address"],
  ["d8dA6BF26964aF9D", "looks like an address"],
  ["Router", '"router"'],
  ["usdc", '"USDC"'],
  ["DAl", '"DAI"'],
  ["Un1swap-v3", '"Uniswap"'],
  ["permit2", '"Permit2"'],
])("%j is refused", (name, cause) => expect(() => check(name, TAKEN)).toThrow(cause));

test("no change of case or of dashes makes a second name of one", () => {
  const word = fc.stringMatching(/^[g-z][a-z0-9]{3,12}$/);
  const property = fc.property(word, fc.infiniteStream(fc.nat(3)), (name, draws) => {
    const disguised = name.replace(/./g, (it) => [it, it.toUpperCase(), `${it}-`, `${it}_`][draws.next().value]);
    expect(() => check(disguised, [name])).toThrow();
  });
  fc.assert(property, { seed: 39, numRuns: 300 });
});
