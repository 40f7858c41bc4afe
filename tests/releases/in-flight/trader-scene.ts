// What 0.1.0 could not store. The client "trader" does it from a wallet of its own, apart from scene.ts's payments.
import { randomBytes } from "node:crypto";
import type { Devnet } from "@clavion/devnet";
import { getAddress, parseEther, stringify, toHex } from "viem";
import { usdcPermit } from "../../support/messages.js";
import type { httpTo } from "./http.js";
import { collect } from "./trader-chain.js";
import { until } from "./until.js";

interface Stage {
  http: ReturnType<typeof httpTo>;
  devnet: Devnet;
  wallet: string;
}

const randomAddress = () => getAddress(toHex(randomBytes(20)));

/** An x402 seller's demand for 2 USDC. */
function purchase({ chainId, tokens }: Devnet, payTo: string, idempotencyKey: string) {
  const url = "https://shop.example/tide";
  const offer = {
    scheme: "exact",
    network: `eip155:${chainId}`,
    asset: tokens.USDC,
    amount: "2000000",
    payTo,
    maxTimeoutSeconds: 590,
    extra: { name: "USD Coin", version: "2" },
  };
  const required = { x402Version: 2, resource: { url, description: "Today's tide" }, accepts: [offer] };
  const headers = { "payment-required": btoa(JSON.stringify(required)) };
  return { path: "/v1/x402", body: { url, headers, body: "{}", idempotencyKey } };
}

const order = (body: object) => ({ path: "/v1/orders", body });

/** Makes a request, and returns it with its intent's `ref` once that is in this state. */
async function start({ http: { ask, operate } }: Stage, state: string, request) {
  const { ref, paymentHeaders } = await ask("trader", "POST", request.path, request.body);
  await until(`${ref} to be ${state}`, async () => (await operate("GET", `/v1/intents/${ref}`)).state === state);
  return { request, ref, paymentHeaders };
}

async function withView({ http }: Stage, started) {
  const view = await http.operate("GET", `/v1/intents/${started.ref}`);
  const { state, final, description, summary, txHash, receipt, steps, validUntil } = view;
  return { ...started, view: { state, final, description, summary, txHash, receipt, steps, validUntil } };
}

async function giveRights({ http, devnet, wallet }: Stage, spender: string) {
  async function grant(asset: string, amount: string, more: object): Promise<string> {
    const terms = { client: "trader", wallet, chainId: devnet.chainId, asset, limits: [{ amount }], ...more };
    return (await http.operate("POST", "/v1/grants", terms)).id;
  }
  const wrapping = [{ to: devnet.tokens.WETH, function: "deposit()" }];
  return {
    dollars: await grant("USD", "20", { assets: ["ETH"], chainId: undefined, chainIds: [devnet.chainId] }),
    purchases: await grant("USDC", "10", { actions: ["x402"] }),
    permits: await grant("USDC", "10", { actions: ["permit", "eip3009"], spenders: [spender] }),
    calls: await grant("ETH", "0.5", { actions: ["call"], calls: wrapping }),
    swaps: await grant("USDC", "100", { actions: ["swap"], assetsOut: ["WETH"] }),
  };
}

/** Pays $10 and buys for 2 USDC, both for good. Returns them with the audit log, which is packed next. */
export async function playTradersPast(stage: Stage) {
  const { http, devnet, wallet } = stage;
  const { operate } = http;
  const [seller, spender] = [randomAddress(), randomAddress()];
  const grants = await giveRights(stage, spender);

  const payment = { type: "pay", to: randomAddress(), amount: "0.004", asset: "ETH", idempotencyKey: "rent" };
  const inDollars = await start(stage, "broadcast", order(payment));
  const used = await start(stage, "signed", purchase(devnet, seller, "yesterday"));
  await collect(devnet, used.paymentHeaders);
  await devnet.rpc("anvil_mine", ["0x4"]);
  for (const { ref } of [inDollars, used]) {
    await until(`${ref} to be final`, async () => (await operate("GET", `/v1/intents/${ref}`)).final);
  }

  const checkpoint = await operate("POST", "/v1/audit/checkpoint");
  const { events } = await operate("GET", "/v1/audit/export");
  return {
    wallet,
    seller,
    spender,
    grants,
    intents: { inDollars: await withView(stage, inDollars), used: await withView(stage, used) },
    packed: { checkpoint, events: events.map(({ event, intentRef, hash }) => ({ event, intentRef, hash })) },
  };
}

/** Leaves a permit of 6 USDC and a purchase unused, a call unmined, and a swap at the first of its two steps. */
export async function playTradersPresent(stage: Stage, past: Awaited<ReturnType<typeof playTradersPast>>) {
  const { http, devnet, wallet } = stage;
  const { USDC, WETH } = devnet.tokens;
  const data = usdcPermit(USDC, { owner: wallet, spender: past.spender, value: 6_000_000n });
  const body = { jsonrpc: "2.0", id: 1, method: "eth_signTypedData_v4", params: [wallet, stringify(data)] };
  const request = { path: `/rpc/${devnet.chainId}`, body };
  const { result: signature, error } = await http.ask("trader", "POST", request.path, body);
  if (error) throw new Error(`The permit was refused: ${error.message}`);

  const wrap = { to: WETH, data: "0xd0e30db0", value: String(parseEther("0.1")) };
  const swap = { type: "swap", amount: "50", asset: "USDC", buy: "WETH", idempotencyKey: "swap" };
  const started = {
    open: await start(stage, "signed", purchase(devnet, past.seller, "today")),
    call: await start(stage, "broadcast", order({ type: "call", calls: [wrap], idempotencyKey: "wrap" })),
    plan: await start(stage, "broadcast", order(swap)),
  };
  const intents = { ...past.intents };
  for (const [name, each] of Object.entries(started)) intents[name] = await withView(stage, each);
  return { ...past, intents, permit: { request, signature } };
}
