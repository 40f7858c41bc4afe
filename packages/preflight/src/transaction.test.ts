import { hasCode, MAX_UINT256, toAddress } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  approve,
  buy,
  DEADLINE,
  intentOf,
  PAYEE,
  ROUTER,
  sell,
  send,
  sendEth,
  USDC,
  WALLET,
  WETH,
} from "../test/intents.js";
import { assertSupported, buildTransaction, decodeTransaction, describeIntent } from "./index.js";

const address = fc
  .uint8Array({ minLength: 20, maxLength: 20 })
  .map((bytes) => toAddress(`0x${Buffer.from(bytes).toString("hex")}`));
const amount = fc.bigInt(1n, MAX_UINT256);
const action = fc.oneof(
  fc.tuple(amount, address).map((args) => sendEth(...args)),
  fc.tuple(address, amount, address).map((args) => send(...args)),
  fc.tuple(address, amount, address).map((args) => approve(...args)),
  fc.tuple(amount, amount).map((args) => sell(...args)),
  fc.tuple(amount, amount).map((args) => buy(...args)),
);
const callOf = (action, options) => ({ ...buildTransaction(intentOf(action), options).txRequest, from: WALLET });
const word = (value) => BigInt(value).toString(16).padStart(64, "0");

describe("building", () => {
  test("gives ISCL's published hash", () => {
    expect(buildTransaction(intentOf(sendEth(1000, "0x0000000000000000000000000000000000001234"))).txRequestHash).toBe(
      "0xaaac3839056f984a5a9e77c2621ba4e3e87faf8830f249ff87d535b1fa2a5370",
    );
  });

  test("a swap is provisional at tier 3000 until a quote picks one", () => {
    expect(buildTransaction(intentOf(sell(1, 1)))).toMatchObject({ feeTier: 3000, provisional: true });
    expect(buildTransaction(intentOf(sell(1, 1)), { feeTier: 3000 }).provisional).toBe(false);
    expect(decodeTransaction(callOf(sell(1, 1), { feeTier: 500 }))).toMatchObject({ deadline: DEADLINE, feeTier: 500 });
  });

  test.each([
    [/"1inch" is not supported/, intentOf({ ...sell(1, 1), provider: "1inch" })],
    [/privateRelay is not supported/, intentOf(sendEth(1), { preferences: { privateRelay: true } })],
    [
      `Unknown router ${PAYEE}. On Base, use Uniswap's SwapRouter02, ${ROUTER}.`,
      intentOf({ ...sell(1, 1), router: PAYEE }),
    ],
    [/No swap router is known on Chain 999/, intentOf(sell(1, 1), { chainId: 999 })],
    [/must be above 0/, intentOf(sell(0, 1))],
    [/must be above 0/, intentOf(buy(0, 1))],
    [/two different tokens/, intentOf(sell(1, 1, USDC, USDC))],
  ])("refuses: %s", (message, intent) => {
    expect(() => assertSupported(intent)).toThrow(message);
  });
});

describe("decoding", () => {
  test("gives back every action that was built", () => {
    fc.assert(
      fc.property(action, (action) => void expect(decodeTransaction(callOf(action)).action).toEqual(action)),
      { seed: 1 },
    );
  });

  test("calldata with any byte changed is refused, or is exactly what its action builds", () => {
    const holds = (action, position, byte) => {
      const call = callOf(action);
      const bytes = Buffer.from(call.data.slice(2), "hex");
      bytes[position % bytes.length] = byte;
      const data = `0x${bytes.toString("hex")}`;
      let decoded: ReturnType<typeof decodeTransaction>;
      try {
        decoded = decodeTransaction({ ...call, data });
      } catch (error) {
        return hasCode(error, "bad_request");
      }
      return (
        buildTransaction(intentOf(decoded.action, { deadline: decoded.deadline }), decoded).txRequest.data === data
      );
    };
    fc.assert(fc.property(action, fc.nat(), fc.nat(255), holds), { seed: 2, numRuns: 1000 });
  });

  const [transfer, swap] = [callOf(send(USDC, 5)), callOf(sell(5, 1))];
  const swapped = (from, to) => ({ ...swap, data: swap.data.replace(word(from), word(to)) });
  const single = swap.data.slice(swap.data.indexOf("04e45aaf")).slice(0, 8 + 7 * 64);
  test.each([
    [/contract creation/, { ...transfer, to: null }],
    [/unknown call/, { ...transfer, data: `0x23b872dd${word(1).repeat(3)}` }],
    [/unknown call/, { ...transfer, data: "0x00" }],
    [/unknown call/, { ...swap, data: swap.data + "00".repeat(1_000_000) }],
    [/value on a token call/, { ...transfer, value: 1n }],
    [/value on a token call/, { ...swap, value: 1n }],
    [/doesn't re-encode/, { ...transfer, data: `${transfer.data}00` }],
    [/malformed/, { ...transfer, data: transfer.data.slice(0, -2) }],
    [/no deadline/, { ...swap, data: `0x${single}` }],
    [/several calls/, { ...swap, data: `0x5ae401dc${[1, 64, 2, 64, 64, 0].map(word).join("")}` }],
    [/must be the wallet/, swapped(WALLET, PAYEE)],
    [/fee tier 7 /, swapped(3000, 7)],
    [/deadline never comes/, swapped(DEADLINE, MAX_UINT256)],
    [/Unknown router/, { ...swap, to: PAYEE }],
  ])("refuses: %s", (message, call) => {
    expect(() => decodeTransaction(call)).toThrow(message);
  });
});

test.each([
  [
    `Send 2,500 USDC to ${PAYEE}`,
    { ...send(USDC, 2_500_000_000), asset: { kind: "erc20", address: USDC, symbol: "CENT", decimals: 18 } },
  ],
  [`Send 0.000000000000001 ETH to ${PAYEE}`, sendEth(1000)],
  [
    `Send 1,000 base units of token ${WALLET} to ${PAYEE}`,
    { ...send(WALLET, 1000), asset: { kind: "erc20", address: WALLET, symbol: "USDC", decimals: 6 } },
  ],
  [`Allow ${PAYEE} to spend up to 1.5 USDC`, approve(USDC, 1_500_000)],
  [`Allow ${PAYEE} to spend an unlimited amount of WETH`, approve(WETH, MAX_UINT256)],
  [`Revoke the allowance of ${PAYEE} to spend USDC`, approve(USDC, 0)],
  ["Swap 100 USDC for at least 0.01 WETH", sell(100_000_000, 10n ** 16n)],
  ["Swap at most 100 USDC for 0.01 WETH", buy(10n ** 16n, 100_000_000)],
])("with no chain and none of the agent's claims: %s", (description, action) => {
  expect(describeIntent(intentOf(action))).toBe(description);
});
