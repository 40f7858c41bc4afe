import { toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PERMIT2 } from "../known-contracts.js";
import { encodeCall } from "./encode.js";
import { explainCall } from "./explain.js";
import { LENDING_FUNCTIONS } from "./lending-functions.js";
import { ROUTER_FUNCTIONS } from "./router-functions.js";
import { itemsOf, parseSignature } from "./signature.js";
import { TOKEN_FUNCTIONS } from "./token-functions.js";

const [WALLET, THEM, AT] = ["11", "22", "33"].map((byte) => toAddress(`0x${byte.repeat(20)}`));
const USDC = "0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913";
const WETH = "0x4200000000000000000000000000000000000006";
const AAVE_ON_BASE = "0xA238Dd80C259a72e81d7e4664a9801593F98d1c5";
const MOST = `${2n ** 256n - 1n}`;
const reader = { chainId: 8453, wallet: WALLET };
const encode = (signature, ...args) => encodeCall(signature, args, reader);
const explain = (call) => explainCall({ ...reader, to: AT, value: 0n, ...call });
const wordsOf = async (call, facts = []) => (await explain(call)).words(facts);

describe("a standard interface", () => {
  test.each([
    [USDC, "transfer(address,uint256)", [THEM, "5 USDC"], `Transfer 5 USDC to ${THEM} (not this wallet)`],
    [USDC, "approve(address,uint256)", [PERMIT2, MOST], `Let Permit2 (${PERMIT2}) spend any amount of USDC`],
    [USDC, "approve(address,uint256)", [THEM, 0], `Take back the allowance of ${THEM} for USDC`],
    [
      AT,
      "approve(address,uint256)",
      [THEM, 0],
      `Let ${THEM} take 0 base units of ${AT}, or its NFT #0 if it is a collection, from this wallet`,
    ],
    [
      AT,
      "safeTransferFrom(address,address,uint256)",
      [WALLET, THEM, 7],
      `Transfer NFT #7 of ${AT} from this wallet to ${THEM} (not this wallet)`,
    ],
    [
      AT,
      "setApprovalForAll(address,bool)",
      [THEM, true],
      `Let ${THEM} (not this wallet) take every NFT that this wallet holds in ${AT}, now or later`,
    ],
    [WETH, "withdraw(uint256)", ["1.5 WETH"], "Unwrap 1.5 WETH"],
    [AT, "withdraw(uint256)", [1500], `Withdraw 1,500 base units from ${AT}`],
    [
      PERMIT2,
      "approve(address,address,uint160,uint48)",
      [USDC, THEM, "9 USDC", 1_800_000_000],
      `Let ${THEM} spend up to 9 USDC through Permit2, until 2027-01-15 08:00 UTC`,
    ],
    [
      AT,
      "supply(address,uint256,address,uint16)",
      [USDC, "100 USDC", WALLET, 0],
      `Supply 100 USDC to the lending pool ${AT}, for this wallet`,
    ],
    [
      AT,
      "withdraw(address,uint256,address)",
      [USDC, MOST, THEM],
      `Withdraw all USDC from the lending pool ${AT} to ${THEM} (not this wallet)`,
    ],
    [
      AT,
      "borrow(address,uint256,uint256,uint16,address)",
      [WETH, "1 WETH", 2, 0, WALLET],
      `Borrow 1 WETH from the lending pool ${AT}, as a debt that this wallet owes with interest`,
    ],
    [
      AT,
      "approveDelegation(address,uint256)",
      [THEM, MOST],
      `Let ${THEM} (not this wallet) borrow against this wallet's collateral, leaving this wallet any debt in token ${AT}`,
    ],
  ])("words case %#, %s %s", async (to, signature, args, sentence) => {
    expect(await wordsOf({ to, data: encode(signature, ...args) })).toMatchObject({
      source: "standard",
      sentence,
      signature,
      caveat: expect.stringContaining("only what the function is called, and no proof"),
      otherBeneficiaries: sentence.includes("not this wallet") ? [THEM] : [],
    });
  });

  test("counts a vault's deposit in its asset, once the chain has named that", async () => {
    const { vaultAssetCall, words } = await explain({ data: encode("deposit(uint256,address)", "5 USDC", THEM) });
    expect(vaultAssetCall).toEqual({ to: AT, data: "0x38d52e0f" });
    expect(words([]).sentence).toContain("Deposit 5,000,000 base units of its asset");
    expect(words([], USDC).sentence).toBe(
      `Deposit 5 USDC into the vault ${AT}, with the shares going to ${THEM} (not this wallet)`,
    );
  });

  test("asks for a token's facts, and names one that is not built in by its address too", async () => {
    const { tokens, words } = await explain({ data: encode("transfer(address,uint256)", WALLET, 250) });
    expect(tokens).toEqual([AT]);
    expect(words([{ asset: AT, symbol: "USDC", decimals: 2, listed: false }]).sentence).toBe(
      `Transfer 2.5 USDC (unlisted token ${AT}) to this wallet`,
    );
  });

  test("tells of the coin that goes along, and of bytes after the arguments", async () => {
    expect(await wordsOf({ to: WETH, value: 10n ** 18n, data: `${encode("deposit()")}abcd` })).toMatchObject({
      sentence: "Wrap into WETH, sending 1 ETH",
      details: ["After the arguments come 2 more bytes, which Clavion can't explain"],
      signature: undefined,
    });
  });

  test("has words for any arguments of each of its functions", async () => {
    function valuesOf(parameter) {
      const { type, components } = parameter;
      const array = itemsOf(parameter);
      if (array) return fc.array(valuesOf(array.item), { maxLength: 2 });
      if (components) return fc.tuple(...components.map(valuesOf));
      if (type === "address") return fc.constantFrom(WALLET, THEM, USDC, ZERO_ADDRESS);
      if (type === "bool") return fc.boolean();
      if (type.startsWith("bytes")) return fc.constant(`0x${"0a".repeat(32)}`);
      return fc.bigInt(0n, 2n ** BigInt(type.slice(4)) - 1n).map(String);
    }
    for (const { signature } of [...TOKEN_FUNCTIONS, ...LENDING_FUNCTIONS, ...ROUTER_FUNCTIONS]) {
      const property = fc.asyncProperty(fc.tuple(...parseSignature(signature).inputs.map(valuesOf)), async (args) => {
        const words = await wordsOf({ data: encode(signature, ...args) });
        expect(words).toMatchObject({ source: "standard", signature });
        expect([words.sentence, ...words.details].join()).not.toMatch(/undefined|NaN|object/);
      });
      await fc.assert(property, { seed: 1, numRuns: 15 });
    }
  });
});

describe("the Universal Router", () => {
  const input = (types, ...args) => `0x${encode(`f(${types})`, ...args).slice(10)}`;
  const execute = (commands, ...inputs) =>
    wordsOf({ data: encode("execute(bytes,bytes[],uint256)", commands, inputs, 1) });
  const [SENDER, ROUTER] = [1, 2].map((flag) => `0x${"0".repeat(39)}${flag}`);
  const SWAP = "address,uint256,uint256,bytes,bool";
  const path = `${USDC}0001f4${WETH.slice(2)}`;

  test("has each command told in order", async () => {
    const words = await execute(
      "0x0a00860c01",
      input(
        "((address,uint160,uint48,uint48),address,uint256),bytes",
        [[USDC, "1000 USDC", 1_800_000_000, 0], AT, 1],
        "0x01",
      ),
      input(SWAP, ROUTER, "1 USDC", "0.0003 WETH", path, true),
      input("address,address,uint256", WETH, THEM, 25),
      input("address,uint256", SENDER, "0.0002 ETH"),
      input(SWAP, WALLET, "1 USDC", "0.001 WETH", path, false),
    );
    expect(words.sentence).toBe(`Have the router ${AT} run 5 commands, not all for this wallet's benefit`);
    expect(words.details).toEqual([
      "Use a signed permit, which lets the router spend up to 1,000 USDC through Permit2, until 2027-01-15 08:00 UTC",
      "Swap 1 USDC for at least 0.0003 WETH, paid by this wallet and sent to the router",
      `Send 0.25% of the router's WETH to ${THEM} (not this wallet) (the rest goes on if this fails)`,
      "Unwrap all that the router holds, at least 0.0002 ETH, for this wallet",
      "Swap at most 0.001 WETH for 1 USDC, paid by the router and sent to this wallet",
    ]);
    expect(words.otherBeneficiaries).toEqual([THEM]);
  });

  test("says which commands it can't explain", async () => {
    const words = await execute("0x210004", "0x", input(SWAP, SENDER, 1, 1, `${path}00`, true));
    expect(words.sentence).toContain("run 3 commands, of which Clavion can't explain 3");
    expect(words.details[0]).toBe("Command 0x21, which Clavion can't explain");
  });

  test("still tells of a stranger whose command is too far down to be shown", async () => {
    const sweeps = [...Array(40).fill(SENDER), THEM].map((to) => input("address,address,uint256", USDC, to, 0));
    const words = await execute(`0x${"04".repeat(41)}`, ...sweeps);
    expect(words.details.slice(24)).toEqual(["…and 17 more, not shown"]);
    expect(words.otherBeneficiaries).toEqual([THEM]);
  });
});

describe("an ERC-7730 descriptor", () => {
  const data = encode("supply(address,uint256,address,uint16)", AT, 1234, THEM, 0);

  test("words a call to its contract, with the chain's symbol and decimals", async () => {
    const { tokens, words } = await explain({ to: AAVE_ON_BASE, data });
    expect(tokens).toEqual([AT]);
    expect(words([{ asset: AT, symbol: "TEST", decimals: 2, listed: false }])).toMatchObject({
      source: "descriptor",
      sentence: `Supply, at Aave DAO's contract ${AAVE_ON_BASE}, for ${THEM} (not this wallet)`,
      details: [
        `Amount to supply: 12.34 TEST (unlisted token ${AT})`,
        `Collateral recipient: ${THEM} (not this wallet)`,
      ],
      otherBeneficiaries: [THEM],
    });
  });

  test("is not used for the same address on another chain", async () => {
    expect(await wordsOf({ chainId: 1, to: AAVE_ON_BASE, data })).toMatchObject({ source: "standard" });
  });
});

describe("any other call", () => {
  const signature = "stake(uint256 amount, (address to, string memo) terms, bytes hook)";
  const data = encode(signature, 5, [THEM, "safe\n\u202e"], `0x${"ab".repeat(40)}`);

  test("is shown by the agent's signature, marked as unverified", async () => {
    expect(await wordsOf({ data, function: signature })).toMatchObject({
      source: "agent",
      sentence: `Call a function of ${AT} that the agent calls "stake"`,
      details: [
        "amount: 5",
        `terms.to: ${THEM} (not this wallet)`,
        String.raw`terms.memo: "safe\\u{a}\\u{202e}"`,
        "hook: 40 bytes that Clavion can't read, starting 0xabababab",
      ],
      caveat: expect.stringContaining("its names are unverified"),
    });
  });

  test.each(["claimGift()", "not a signature"])("is not worded by %s, which doesn't fit", async (claimed) => {
    expect(await wordsOf({ data, function: claimed })).toEqual({
      source: "none",
      sentence: `Call ${AT} with 324 bytes of data, starting ${data.slice(0, 10)}`,
      details: [],
      caveat: "Clavion can't say what this call does. The signature that the agent gave does not fit the calldata.",
      signature: undefined,
      otherBeneficiaries: [],
    });
  });

  test("can't rename a standard function's arguments", async () => {
    const call = {
      to: USDC,
      data: encode("approve(address,uint256)", THEM, 1),
      function: "approve(address me, uint256 refund)",
    };
    expect(JSON.stringify(await wordsOf(call))).not.toContain("refund");
  });
});
