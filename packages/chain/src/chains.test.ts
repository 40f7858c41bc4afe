import { inspect } from "node:util";
import { type Devnet, startDevnet } from "@clavion/devnet";
import { toAddress, ZERO_ADDRESS } from "@clavion/types/internal";
import fc from "fast-check";
import { getAddress, parseGwei, toHex } from "viem";
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { startRpcProxy } from "../../../tests/support/rpc-proxy.js";
import {
  createChains,
  listedTokens,
  RpcNodeError,
  RpcTransportError,
  readBalance,
  readFees,
  readNonces,
  readReceipt,
  resolveAsset,
  resolveChainId,
  surchargeWei,
  tokenFacts,
} from "./index.js";
import { createRedactor } from "./rpc/redact.js";

const SOMEONE = toAddress(`0x${"12".repeat(20)}`);
let devnet: Devnet;
beforeAll(async () => {
  devnet = await startDevnet();
});
afterAll(() => devnet.stop());

async function connect({ providers = 1, chainId = 8453, timeoutMs = 20_000, url = (plain: string) => plain } = {}) {
  const proxies = await Promise.all(Array.from({ length: providers }, () => startRpcProxy(devnet.rpcUrl)));
  const chains = createChains({ urls: new Map([[chainId, proxies.map((proxy) => url(proxy.url))]]), timeoutMs });
  onTestFinished(async () => {
    chains.close();
    await Promise.all(proxies.map((proxy) => proxy.close()));
  });
  return { chain: chains.get(chainId), chains, proxy: proxies[0], second: proxies[1] };
}

describe("the transport", () => {
  it("names the variable of a chain with no URL, and of a bad URL without showing it", () => {
    expect(() => createChains({ urls: new Map() }).get(10)).toThrow(
      "No RPC URL is set for chain 10. An operator adds one with `clavion chain add 10`, or in ISCL_RPC_URL_10.",
    );
    expect(() => createChains({ urls: new Map([[1, ["http://127.0.0.1:1", "wss://127.0.0.1/secret"]]]) })).toThrow(
      /^URL 2 in ISCL_RPC_URL_1 is not an http:\/\/ or https:\/\/ address\. Give one such URL, or several with commas\.$/,
    );
  });

  it("sends the chain id check and a payment's reads as one request, with twins shared", async () => {
    const { chain, proxy } = await connect();
    await Promise.all([
      readFees(chain, { dataBytes: 68 }),
      readNonces(chain, SOMEONE),
      readNonces(chain, SOMEONE),
      readBalance(chain, "ETH", SOMEONE),
    ]);
    expect(new Set(proxy.calls.map((call) => call.request)).size).toBe(1);
    expect([proxy.count("eth_chainId"), proxy.count("eth_getTransactionCount")]).toEqual([1, 2]);
    await readNonces(chain, SOMEONE);
    expect([proxy.count("eth_chainId"), proxy.count("eth_getTransactionCount")]).toEqual([1, 4]);
  });

  it("sends calls singly to a provider without batches, and remembers that", async () => {
    const { chain, proxy } = await connect();
    proxy.batches = false;
    expect(await readNonces(chain, SOMEONE)).toEqual({ mined: 0, pending: 0 });
    proxy.reset();
    await readNonces(chain, SOMEONE);
    expect(proxy.count()).toBe(2);
  });

  it("does not let one call that breaks the provider sink the rest of its batch", async () => {
    const { chain, proxy } = await connect();
    await chain.request("eth_blockNumber");
    proxy.fault = ({ method }) => (method === "eth_gasPrice" ? "drop_request" : undefined);
    const answers = await Promise.allSettled([chain.request("eth_gasPrice"), readBalance(chain, "ETH", SOMEONE)]);
    expect(answers).toMatchObject([
      { reason: { message: expect.stringContaining("dropped the connection") } },
      { value: 0n },
    ]);
  });

  it("uses no answer from a URL of another chain", async () => {
    const { chain } = await connect({ chainId: 10 });
    await expect(chain.request("eth_blockNumber")).rejects.toThrow("URL 1 serves chain 8453, not 10.");
    expect(chain.health()).toMatchObject([{ state: "wrong_chain" }]);
  });

  it.each([
    ["a dropped request", "drop_request"],
    ["a dropped reply", "drop_reply"],
    ["silence", "hang"],
    ["HTTP 500", { status: 500 }],
    ["HTTP 401", { status: 401 }],
    ["a web page", { status: 200, body: "<html>" }],
    ["an endless reply", { status: 200, body: " ".repeat(17 * 2 ** 20) }],
    ["a spent quota", { status: 402 }],
    ["an outage in JSON", { error: { code: -32000, message: "Unable to complete request at this time." } }],
    ["a rate limit in JSON", { error: { code: -32005, message: "slow down" } }],
  ] as const)("fails over after %s, and then prefers the good URL", async (_, fault) => {
    const { chain, proxy } = await connect({ providers: 2, timeoutMs: 2000 });
    proxy.fault = () => fault;
    expect(await readBalance(chain, "ETH", SOMEONE)).toBe(0n);
    expect(chain.health().map(({ state }) => state)).toEqual(["failing", "healthy"]);
    proxy.reset();
    await readBalance(chain, "ETH", SOMEONE);
    expect(proxy.count()).toBe(0);
  });

  it("waits out a short Retry-After, and leaves the provider alone for a long one", async () => {
    const { chain, proxy } = await connect();
    proxy.fault = () =>
      proxy.calls.at(-1).request === 1 ? { status: 429, headers: { "retry-after": "1" } } : undefined;
    await chain.request("eth_blockNumber");
    expect(proxy.calls.at(-1).at - proxy.calls[0].at).toBeGreaterThanOrEqual(990);

    proxy.reset();
    proxy.fault = () => ({ status: 429, headers: { "retry-after": "120" } });
    await expect(chain.request("eth_blockNumber")).rejects.toThrow(
      /rate limiting \(HTTP 429\) and asks for a wait of 1\d\d s/,
    );
    await expect(chain.request("eth_gasPrice")).rejects.toBeInstanceOf(RpcTransportError);
    expect(proxy.count()).toBe(1);
  });

  it("takes a node's refusal as the answer, but tries the next URL for a missing method", async () => {
    const { chain, proxy, second } = await connect({ providers: 2 });
    const revert = await chain.request("eth_call", [{ to: devnet.router, data: "0x12345678" }]).catch((error) => error);
    expect(revert).toBeInstanceOf(RpcNodeError);
    expect(revert).toMatchObject({ code: "rpc_error", kind: "reverted" });
    expect(second.count()).toBe(0);
    proxy.hidden.add("eth_gasPrice");
    expect(await chain.request("eth_gasPrice")).toMatch(/^0x/);
    second.hidden.add("eth_gasPrice");
    await expect(chain.request("eth_gasPrice")).rejects.toMatchObject({ kind: "unsupported" });
  });

  it("lets no part of the URL survive in an error, whatever the provider echoes", async () => {
    const secrets = ["pathKey0123456789", "queryKey987654", "alice", "p@ss word", btoa("alice:p@ss word"), "127.0.0.1"];
    const url = (plain: string) => `${plain.replace("//", "//alice:p%40ss%20word@")}/v2/${secrets[0]}?k=${secrets[1]}`;
    const { chain, proxy } = await connect({ url });
    const echo = `${url(proxy.url)} ${secrets.join(" and ")} ${secrets[0].toUpperCase()} key=${secrets[0].slice(0, 10)}…`;
    const faults = [
      { error: { code: -32000, message: echo, data: echo } },
      { error: { code: 3, message: `reverted ${echo}`, data: toHex(echo) } },
      { error: { code: 429, message: echo } },
      { status: 500, body: echo },
      { result: echo },
    ];
    for (const fault of faults) {
      proxy.fault = ({ method }) => (method === "eth_chainId" ? undefined : fault);
      const error = await readBalance(chain, "ETH", SOMEONE).catch((thrown) => thrown);
      expect(error.code).toBe("rpc_error");
      const shown = inspect([error, chain.health()], { depth: 9 }).toLowerCase();
      for (const secret of [...secrets, "pathKey012", toHex(secrets[0]).slice(2)]) {
        expect(shown).not.toContain(secret.toLowerCase());
      }
    }
  });

  it("hides any key wherever it stands in a message", () => {
    const key = fc.stringMatching(/^[A-Za-z0-9_-]{8,40}$/);
    fc.assert(
      fc.property(key, fc.string(), fc.string(), (secret, before, after) => {
        const { text } = createRedactor(new URL(`http://127.0.0.1/${secret}`));
        expect(text(before + secret + after)).not.toContain(secret);
      }),
      { seed: 4 },
    );
  });
});

describe("names", () => {
  it("resolves chains and assets in any case", () => {
    expect(["BASE", "arbitrum one", "Op-Mainnet", 999, " 1 "].map(resolveChainId)).toEqual([8453, 42161, 10, 999, 1]);
    expect(() => resolveChainId("bass")).toThrow(/^Unknown chain "bass"\. Give its id, or one of: Ethereum, /);
    expect(resolveAsset(8453, "usdc")).toBe("0x833589fCD6eDb6E08f4c7C32D4f71b54bdA02913");
    expect(resolveAsset(8453, SOMEONE)).toBe(SOMEONE);
    for (const eth of ["eth", ZERO_ADDRESS, getAddress(`0x${"e".repeat(40)}`)])
      expect(resolveAsset(8453, eth)).toBe("ETH");
  });

  it("refuses a symbol that is not listed on that chain, and a wrong checksum", () => {
    expect(() => resolveAsset(8453, "DAI")).toThrow(
      `Unknown asset "DAI" on Base. Give the token's address, or one of: ETH, USDC, WETH.`,
    );
    expect(() => resolveAsset(1, "0xa0b86991c6218b36c1d19D4a2e9Eb0cE3606eB48")).toThrow("wrong EIP-55 checksum");
  });
});

describe("token facts", () => {
  it("asks nothing about a listed token, and once about any other", async () => {
    const { chain, proxy } = await connect();
    expect(await tokenFacts(chain, devnet.tokens.USDC)).toEqual(listedTokens(8453)[1]);
    expect(proxy.count()).toBe(0);
    const asset = await devnet.deployToken({ symbol: "MKR", decimals: 9, quirk: "bytes32Symbol" });
    await tokenFacts(chain, asset);
    expect(await tokenFacts(chain, asset)).toEqual({ asset, symbol: "MKR", decimals: 9, listed: false });
    expect(proxy.count("eth_call")).toBe(2);
  });

  it("makes a symbol inert and short, and refuses what is no token", async () => {
    const { chain } = await connect();
    const asset = await devnet.deployToken({ symbol: `\u001b[2J${"A".repeat(100)}` });
    expect((await tokenFacts(chain, asset)).symbol).toBe(`\\u{1b}[2J${"A".repeat(14)}…`);
    await expect(tokenFacts(chain, SOMEONE)).rejects.toThrow(`${SOMEONE} is not an ERC-20 token on Base`);
    await expect(readBalance(chain, devnet.router, SOMEONE)).rejects.toThrow("doesn't answer balanceOf()");
  });
});

describe("fees and receipts", () => {
  it("prices by speed, with and without eth_feeHistory", async () => {
    const { chain, proxy } = await connect();
    const history = {
      baseFeePerGas: ["0x1", toHex(parseGwei("4"))],
      reward: [["1", "2", "3"].map((n) => toHex(parseGwei(n)))],
    };
    proxy.fault = ({ method }) => (method === "eth_feeHistory" ? { result: history } : undefined);
    const speeds = await Promise.all(
      (["slow", "normal", "fast"] as const).map((speed) => readFees(chain, { dataBytes: 0, speed })),
    );
    expect(speeds.map((fees) => fees.maxFeePerGas)).toEqual(["6", "10", "15"].map((n) => parseGwei(n)));
    proxy.hidden.add("eth_feeHistory");
    const head = await devnet.rpc<{ baseFeePerGas: string }>("eth_getBlockByNumber", ["latest", false]);
    expect((await readFees(chain, { dataBytes: 0 })).baseFeePerGas).toBe(BigInt(head.baseFeePerGas));
  });

  it("adds the L1 and operator fees, counts no oracle as zero, and never a failed one", async () => {
    const { chain, proxy } = await connect();
    expect(surchargeWei(await readFees(chain, { dataBytes: 68 }), 50_000n)).toBe(0n);
    await devnet.setL1Fee(7000n, 30n);
    expect(surchargeWei(await readFees(chain, { dataBytes: 68 }), 50_000n)).toBe(7030n);
    const reverted = { error: { code: 3, message: "execution reverted" } };
    proxy.fault = ({ params }) => (/0xf1c7a58b|0x275aedd2/.test(JSON.stringify(params)) ? reverted : undefined);
    expect(surchargeWei(await readFees(chain, { dataBytes: 68 }), 50_000n)).toBe(7000n);
    proxy.fault = ({ method }) => (method === "eth_call" ? { error: { code: -32603, message: "oops" } } : undefined);
    await expect(readFees(chain, { dataBytes: 68 })).rejects.toMatchObject({ code: "rpc_error" });
  });

  it("reads a receipt with all its fees, and refuses another transaction's", async () => {
    const { chain, proxy } = await connect();
    const [from] = await devnet.rpc<string[]>("eth_accounts");
    const hash = await devnet.rpc<`0x${string}`>("eth_sendTransaction", [
      { from, to: SOMEONE, gasPrice: toHex(parseGwei("2")) },
    ]);
    await expect
      .poll(() => readReceipt(chain, hash))
      .toMatchObject({ status: "success", to: SOMEONE, gasUsed: "21000" });
    const rewriting = (extra: object) => () => ({ rewrite: (receipt: object) => ({ ...receipt, ...extra }) });
    proxy.fault = rewriting({ l1Fee: "0x64", operatorFeeScalar: toHex(2_000_000), operatorFeeConstant: "0x5" });
    expect((await readReceipt(chain, hash))?.feeWei).toBe(String(21_000n * parseGwei("2") + 100n + 42_005n));
    proxy.fault = rewriting({ blockHash: `0x${"0".repeat(64)}` });
    expect(await readReceipt(chain, hash)).toBeUndefined();
    proxy.fault = rewriting({ transactionHash: `0x${"1".repeat(64)}` });
    await expect(readReceipt(chain, hash)).rejects.toThrow("malformed receipt");
  });
});
