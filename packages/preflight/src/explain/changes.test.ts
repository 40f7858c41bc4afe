import { toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PERMIT2 } from "../known-contracts.js";
import { describeChange, tokensIn } from "./change-words.js";
import { changesIn } from "./changes.js";
import { hashOf } from "./signature.js";

const [WALLET, THEM, AT] = ["1a", "22", "33"].map((byte) => toAddress(`0x${byte.repeat(20)}`));
const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const WETH = "0x4200000000000000000000000000000000000006";
const word = (value) => BigInt(value).toString(16).padStart(64, "0");
const log = (address, signature, indexed, data = []) => ({
  address: address.toLowerCase(),
  topics: [hashOf(signature), ...indexed.map((value) => `0x${word(value)}`)],
  data: `0x${data.map(word).join("")}`,
});
const TRANSFER = "Transfer(address,address,uint256)";
const APPROVAL = "Approval(address,address,uint256)";
const transfer = (token, from, to, amount) => log(token, TRANSFER, [from, to], [amount]);
const read = (logs) => changesIn(logs, WALLET, 8453);
const told = (...logs) =>
  read(logs).changes.map((change) => describeChange(change, { chainId: 8453, wallet: WALLET }, []));

test.each([
  [transfer(USDC, WALLET, THEM, 1_500_000), "The wallet sends 1.5 USDC"],
  [transfer(AT, THEM, WALLET, 1000), `The wallet receives 1,000 base units of token ${AT}`],
  [log(WETH, "Deposit(address,uint256)", [WALLET], [10n ** 18n]), "The wallet receives 1 WETH"],
  [log(WETH, "Withdrawal(address,uint256)", [WALLET], [10n ** 18n]), "The wallet sends 1 WETH"],
  [log(AT, "Deposit(address,uint256)", [WALLET], [1]), `${AT} names the wallet in the event Deposit`],
  [log(AT, TRANSFER, [WALLET, THEM, 7]), `The wallet sends NFT #7 of ${AT} to ${THEM}`],
  [
    log(AT, "TransferSingle(address,address,address,uint256,uint256)", [THEM, WALLET, ZERO_ADDRESS], [7, 3]),
    `The wallet burns 3 of NFT #7 of ${AT}`,
  ],
  [
    log(AT, "TransferBatch(address,address,address,uint256[],uint256[])", [THEM, THEM, WALLET], [64, 128, 1, 7, 1, 3]),
    `The wallet receives 3 of NFT #7 of ${AT}`,
  ],
  [log(USDC, APPROVAL, [WALLET, THEM], [2n ** 256n - 1n]), `${THEM} may spend any amount of USDC`],
  [log(USDC, APPROVAL, [THEM, WALLET], [1]), `${USDC} names the wallet in the event Approval`],
  [log(AT, APPROVAL, [WALLET, THEM, 7]), `${THEM} may take NFT #7 of ${AT}`],
  [
    log(AT, "ApprovalForAll(address,address,bool)", [WALLET, THEM], [1]),
    `${THEM} may take every NFT that the wallet holds in ${AT}, now or later`,
  ],
  [
    log(PERMIT2, "Approval(address,address,address,uint160,uint48)", [WALLET, USDC, THEM], [10 ** 6, 2 ** 48 - 1]),
    `${THEM} may spend up to 1 USDC through Permit2, with no expiry`,
  ],
  [
    log(PERMIT2, "Lockdown(address,address,address)", [WALLET], [USDC, THEM]),
    `${THEM} may spend no USDC through Permit2`,
  ],
  [
    log(AT, "BorrowAllowanceDelegated(address,address,address,uint256)", [WALLET, THEM, USDC], [10 ** 6]),
    `${THEM} may borrow up to 1 USDC, which the wallet would owe`,
  ],
  [log(AT, TRANSFER, [], [WALLET, THEM, 7]), `${AT} names the wallet in the event Transfer`],
  [log(AT, TRANSFER, [WALLET, THEM], [1, 2]), `${AT} names the wallet in the event Transfer`],
  [
    { address: AT, topics: [], data: `0xff${WALLET.slice(2)}` },
    `${AT} names the wallet in an unknown event (no topic)`,
  ],
])("log %# is told as it is", (entry, line) => expect(told(entry)).toEqual([line]));

test("other people's events are left out", () => {
  expect(told(transfer(USDC, THEM, AT, 1), log(USDC, APPROVAL, [THEM, AT], [1]))).toEqual([]);
});

test("an allowance is as it was last set, for each spender", () => {
  const approval = (spender, amount) => log(USDC, APPROVAL, [WALLET, spender], [amount]);
  const logs = [approval(THEM, 5), approval(AT, 10 ** 6), approval(THEM, 0)];
  expect(told(...logs)).toEqual([`${THEM} may spend no USDC`, `${AT} may spend up to 1 USDC`]);
  expect(tokensIn(read(logs).changes)).toEqual([USDC]);
});

test("what is sent and received adds up to a ledger's sums", () => {
  const party = fc.constantFrom(WALLET, THEM, AT);
  const moves = fc.array(fc.tuple(fc.constantFrom(USDC, WETH), party, party, fc.bigInt(0n, 2n ** 256n - 1n)));
  const property = fc.property(moves, (all) => {
    const { changes, truncated } = read(all.map((move) => transfer(...move)));
    expect(truncated).toBe(false);
    for (const token of [USDC, WETH]) {
      const sum = (side) =>
        all.reduce((total, move) => total + (move[0] === token && move[side] === WALLET ? move[3] : 0n), 0n);
      const { sent = 0n, received = 0n } = changes.find(({ contract }) => contract === token) ?? {};
      expect([sent, received]).toEqual([sum(1), sum(2)]);
    }
  });
  fc.assert(property, { seed: 1 });
});

test("no log that names the wallet is lost, whatever its shape", () => {
  const value = fc.constantFrom(WALLET, THEM, 1, 64, 2n ** 255n);
  const signature = fc.constantFrom(
    TRANSFER,
    APPROVAL,
    "TransferBatch(address,address,address,uint256[],uint256[])",
    "Odd()",
  );
  const property = fc.property(
    signature,
    fc.array(value, { maxLength: 3 }),
    fc.array(value, { maxLength: 6 }),
    (event, indexed, data) => {
      expect(told(log(AT, event, indexed, data)).length > 0).toBe([...indexed, ...data].includes(WALLET));
    },
  );
  fc.assert(property, { seed: 2, numRuns: 1000 });
});

test("a flood of gifts is cut short, and hides no new right", () => {
  const gifts = (length) => Array.from({ length }, (_, id) => log(AT, TRANSFER, [THEM, WALLET, id]));
  const { changes, truncated } = read([...gifts(500), log(USDC, APPROVAL, [WALLET, THEM], [1])]);
  expect([changes.length, changes[0].kind, truncated]).toEqual([60, "allowance", true]);
  expect(read(Array(1001).fill(transfer(USDC, THEM, WALLET, 1))).truncated).toBe(true);
});
