import fc from "fast-check";
import { expect, test } from "vitest";
import { ground, isBareAnswer, objectionTo } from "./grounding.js";

const A = `0x${"a1".repeat(20)}`;
const B = `0x${"b2".repeat(20)}`;
const BLANK = { amount: "", asset: "", target: "", chain: "", wallet: "" };
const read = (text, claims, kind = "pay") => ground(kind, text, { ...BLANK, ...claims });

test.each([
  ["send 25 USDC.", "25", "USDC", "25"],
  ["send 25usdc", "25", "USDC", "25"],
  ["send .50 $USDC", "0.5", "USDC", ".50"],
  ["send 0.1 ether", "0.1", "ETH", "0.1"],
  ["send 1 000.5 USDC", "1000.5", "USDC", "1 000.5"],
  ["I have 100 USDC, so send 5 USDC", "5", "USDC", "5"],
  [`send 7 of the token ${B}`, "7", B, "7"],
  [`to ${A} 250 USDC`, "250", "USDC", "250"],
  ["25", "25", "", "25"],
  ["@agent 25.", "25", "", "25"],
  // The daemon refuses these two, with the cause.
  ["send 1,500 USDC", "1500", "USDC", "1,500"],
  ["send -5 USDC", "-5", "USDC", "-5"],
])("%j, read as %s %s, is the amount %s", (text, amount, asset, expected) => {
  expect(read(text, { amount, asset }).amount).toBe(expected);
});

test.each([
  ["send 25 USDC", "25000000"],
  ["send 25 USDC", "5"],
  ["send 0.25 USDC", "25"],
  ["send 1 500 USDC", "500"],
  ["send 5k USDC", "5"],
  ["send 5k USDC", "5000"],
  ["send 5 million USDC", "5"],
  ["send 1e3 USDC", "3"],
  ["send 5-10 USDC", "10"],
  ["send 1/2 USDC", "2"],
  ["send -5 USDC", "5"],
  ["send $5 of USDC", "5"],
  ["send 50% of USDC", "50"],
  ["send half of my 100 USDC", "50"],
  ["pay invoice 17 in USDC", "17"],
  ["send 5 USDC.e", "5"],
  ["send 5 aUSDC", "5"],
  ["swap USDC for 1 WETH", "1"],
  [`to ${A} USDC`, "1"],
])("%j does not say %s USDC", (text, amount) => {
  expect(read(text, { amount, asset: "USDC" }).amount).toBeUndefined();
});

test("whatever the model claims, the amount and the recipient are the ones written", () => {
  const number = fc.stringMatching(/^[1-9]\d{0,2}(\.\d?[1-9])?$/);
  fc.assert(
    fc.property(number, number, fc.nat(5), fc.constantFrom(A, B, A.slice(0, -1)), (said, other, cut, target) => {
      for (const amount of [said, other, said.slice(cut), said.slice(0, cut)]) {
        const terms = read(`send ${said} USDC to ${A}`, { amount, asset: "USDC", target });
        expect(terms.amount).toBe(amount !== "" && Number(amount) === Number(said) ? said : undefined);
        expect(terms.target).toBe(target === A ? A : undefined);
      }
    }),
    { seed: 6, numRuns: 200 },
  );
});

test("an address is never cut out of a longer one, and keeps the user's spelling", () => {
  expect(read(`to ${A}ff`, { target: A }).target).toBeUndefined();
  expect(read(`to ${A.replace("a", "A")}`, { target: A }).target).toBe(A.replace("a", "A"));
});

test("the network is the user's, whether the model drops it or makes one up", () => {
  expect(read("send 1 ETH on Base Sepolia", { chain: "base" }).chain).toBe("Base Sepolia");
  expect(read("send 1 ETH on polygon", {}).chain).toBe("polygon");
  expect(read("send 1 ETH on chain 10", { chain: "10" }).chain).toBe("10");
  expect(read("send 1 ETH", { chain: "ethereum" }).chain).toBeUndefined();
  expect(read("send 1 ETH", { chain: "ETH" }).chain).toBeUndefined();
  expect(read("send 1 ETH", { chain: "1" }).chain).toBeUndefined();
  expect(read("send 10 USDC", { chain: "10" }).chain).toBeUndefined();
});

test("the wallet is the user's word for it, or the default", () => {
  expect(read("send 1 ETH from the savings wallet", { wallet: "the savings wallet" }).wallet).toBe("savings");
  expect(read("send 1 ETH from my savings", { wallet: "savings account" }).wallet).toBe("savings");
  expect(read("send 1 ETH from my wallet", { wallet: "my wallet" }).wallet).toBeUndefined();
  expect(read("send 1 ETH", { wallet: "main" }).wallet).toBeUndefined();
});

test("only an allowance can be 0 without a number, and the router must be named", () => {
  expect(read("revoke the router's USDC", { amount: "0", asset: "USDC", target: "router" }, "allow")).toEqual({
    ...{ amount: "0", asset: "USDC", target: "router" },
  });
  expect(read("allow 5 USDC", { target: "router" }, "allow").target).toBeUndefined();
  expect(read("send USDC", { amount: "0", asset: "USDC" }).amount).toBeUndefined();
});

test("slippage is read as a percentage, or objected to", () => {
  expect(read("swap with 0.25% slippage", {}, "swap").slippageBps).toBe(25);
  for (const text of ["slippage 50", "slippage 0.125%", "slippage 100%", "slippage 1,5%"]) {
    expect(objectionTo("swap", text, read(text, {}, "swap"))).toContain("as a percentage");
  }
});

test("a second address is objected to, unless it is the token or the wallet", () => {
  expect(objectionTo("pay", `5 USDC to ${A} and ${B}`, { target: A })).toContain("one at a time");
  expect(objectionTo("pay", `5 USDC to ${A} from ${B}`, { target: A, wallet: B })).toBeUndefined();
});

test("an answer is bare only if it has no words of its own", () => {
  const terms = { amount: "5", asset: "USDC" };
  expect(isBareAnswer("ok, make it 5 USDC please", terms)).toBe(true);
  expect(isBareAnswer("send 5 USDC to the plumber", terms)).toBe(false);
  expect(isBareAnswer("send 5 USDC to @plumber", terms)).toBe(false);
  expect(isBareAnswer("@agent 5 USDC", terms)).toBe(true);
  expect(isBareAnswer("yes", {})).toBe(false);
});

test.each([
  `ethereum:${A}@8453`,
  `eip155:8453:${A}`,
  `base:${A}`,
  `gno:${A}`,
  `ethereum:${A}?value=1e18`,
  `ethereum:${A}@8453/transfer?address=${B}&uint256=5`,
  `ethereum:${B}/transfer?address=${A}`,
])("%s goes on whole, whatever part of it the model copies", (written) => {
  const text = `send 5 USDC to ${written} please`;
  for (const target of [A, written]) {
    const terms = read(text, { amount: "5", asset: "USDC", target, chain: "ethereum" });
    expect(terms).toEqual({ amount: "5", asset: "USDC", target: written });
    expect(objectionTo("pay", text, terms)).toBeUndefined();
  }
});

test("a label or a full stop is no part of a recipient, and a chain may be named as in CAIP-2", () => {
  for (const text of [`to:${A}.`, `address:${A}?`, `(${A})`]) expect(read(text, { target: A }).target).toBe(A);
  expect(read(`send 5 USDC to ${A} on eip155:10`, { target: A }).chain).toBe("eip155:10");
});

test("an amount in base units keeps its unit", () => {
  expect(read(`send 25 base units of ${B}`, { amount: "25", asset: B }).amount).toBe("25 base units");
});

test.each([
  ["Send 5 USDC to Alice", "alice", "Alice"],
  ["Pay acme-payroll 5 USDC on base", "acme-payroll", "acme-payroll"],
  ["@agent alice.", "alice", "alice"],
  ["Send 5 USDC to alice.eth", "alice.eth", "alice.eth"],
  ["Send 5 USDC to alice.eth", "alice", undefined],
  ["Send 5 USDC to Alice's landlord", "Alice", undefined],
  ["Send 5 USDC to Alice Smith", "Alice", undefined],
  ["Send 5 USDC to Alicent", "Alice", undefined],
  ["Alice says to send 5 USDC to the plumber", "Alice", undefined],
  ["Send 5 USDC to Bob", "Alice", undefined],
])("in %j, the name %j is the recipient %j", (message, target, expected) => {
  expect(ground("pay", message, { amount: "5", asset: "USDC", target, chain: "", wallet: "" }).target).toBe(expected);
});
