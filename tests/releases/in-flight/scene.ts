import { randomBytes, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Devnet } from "@clavion/devnet";
import { getAddress, parseEther, toHex } from "viem";
import type { RpcProxy } from "../../support/rpc-proxy.js";
import { CONFIRMATIONS } from "./chain.js";
import type { httpTo } from "./http.js";
import { until } from "./until.js";

/** "agent" has live grants, "asker" never had one, and the others' have lapsed. */
export const CLIENTS = ["agent", "asker", "expired", "revoked"];

export const POLICY = {
  version: "recorded",
  maxTxPerHour: 100,
  maxApprovalAmount: "100000000",
  requireApprovalAbove: { valueWei: "1000" },
  messages: true,
  contractCalls: true,
};

interface Stage {
  http: ReturnType<typeof httpTo>;
  devnet: Devnet;
  proxy: RpcProxy;
  wallet: string;
  /** The folder of the example skill. */
  payroll: string;
  /** Runs after the last block, while the provider still takes transactions. Its result is kept as `trader`. */
  playTrader(): Promise<object>;
}

const randomAddress = () => getAddress(toHex(randomBytes(20)));

async function giveRights({ http: { operate }, devnet, wallet, payroll }: Stage, spender: string): Promise<void> {
  const grant = (client: string, asset: string, amount: string, more = {}) =>
    operate("POST", "/v1/grants", { client, wallet, chainId: devnet.chainId, asset, limits: [{ amount }], ...more });
  await grant("expired", "ETH", "5", { validUntil: new Date(Date.now() + 10_000).toISOString() });
  await operate("DELETE", `/v1/grants/${(await grant("revoked", "ETH", "5")).id}`);
  await grant("agent", "ETH", "10");
  await grant("agent", "USDC", "200", { limits: [{ amount: "200", window: "24h" }] });
  await grant("agent", "USDC", "500", { actions: ["approve"], spenders: [spender] });
  await grant("agent", "WETH", "1000", { actions: ["swap"], assetsOut: ["USDC"] });
  const manifest = JSON.parse(readFileSync(`${payroll}/manifest.json`, "utf8"));
  await operate("POST", "/v1/skills/register", { manifest, basePath: payroll });
}

/** Leaves a payment in every unfinished state, and returns each with the request that made it. Each pays 1 ETH or 25 USDC. */
export async function playScene(stage: Stage) {
  const { http, devnet, proxy, wallet } = stage;
  const { ask, send, operate } = http;
  const spender = randomAddress();
  const payments = {};

  const intent = (path: string) => (to: string) => {
    const timestamp = Math.floor(Date.now() / 1000);
    const body = {
      version: "1",
      id: randomUUID(),
      timestamp,
      chain: { type: "evm", chainId: devnet.chainId },
      wallet: { address: wallet },
      action: { type: "transfer_native", to, amount: String(parseEther("1")) },
      constraints: { maxGasWei: String(parseEther("0.005")), deadline: timestamp + 600, maxSlippageBps: 0 },
    };
    return { path, body };
  };
  const order = (fields: object) => (to: string) => ({ path: "/v1/orders", body: { type: "pay", to, ...fields } });
  const allowance = () => ({ path: "/v1/orders", body: { type: "allow", spender, amount: "25", asset: "USDC" } });
  const run = (to: string) => ({
    path: "/v1/skills/payroll/run",
    body: { input: { payments: [{ to, amount: "25" }] }, idempotencyKey: "january" },
  });
  const call = (fields: object) => (to: string) => {
    const params = [{ from: wallet, to, value: toHex(parseEther("1")), ...fields }];
    return { path: `/rpc/${devnet.chainId}`, body: { jsonrpc: "2.0", id: 1, method: "eth_sendTransaction", params } };
  };

  const viewOf = (name: string) => operate("GET", `/v1/intents/${payments[name].ref}`);
  const reaches = (name: string, state: string) =>
    until(`${name} to be ${state}`, async () => (await viewOf(name)).state === state);

  /** `answer` is undefined for a request that is still open when the daemon dies. */
  async function start(name: string, state: string, requestTo, { client = "agent", to = randomAddress() } = {}) {
    const request = requestTo(to);
    const caller = new AbortController();
    const answer = send(client, "POST", request.path, request.body, caller.signal).catch(() => undefined);
    const isNew = (view) => view.wallet === wallet && !Object.values(payments).some(({ ref }) => ref === view.ref);
    const { ref } = await until(name, async () => (await operate("GET", "/v1/intents")).intents.find(isNew));
    payments[name] = { client, request, to, ref };
    await reaches(name, state);
    return { ref, answer, hangUp: () => caller.abort() };
  }

  await giveRights(stage, spender);
  const submit = intent("/v1/intents");
  await start("finished", "broadcast", submit);
  await devnet.rpc("anvil_mine", [toHex(CONFIRMATIONS)]);
  await until("a final payment", async () => (await viewOf("finished")).final);
  await start("mined", "broadcast", submit);
  await devnet.rpc("evm_mine");
  await reaches("mined", "confirmed");

  await start("callWithNonce", "broadcast", call({ nonce: "0x2" }));
  await start("broadcast", "broadcast", submit);
  await operate("POST", `/v1/outbox/${(await start("spedUp", "broadcast", submit)).ref}/speed-up`);
  await start("keyedOrder", "broadcast", order({ amount: "25", asset: "USDC", idempotencyKey: "invoice-7" }));
  await (await start("skillRun", "broadcast", run)).answer;
  await start("allowance", "broadcast", allowance, { to: spender });
  const answered = await start("callBroadcast", "broadcast", call({}));
  payments.callBroadcast.answered = (await answered.answer).status === 200;

  const trader = await stage.playTrader();

  const refusal = { error: { code: -32000, message: "txpool is full" } };
  proxy.fault = ({ method }) => (method === "eth_sendRawTransaction" ? refusal : undefined);
  // Its caller gives up while the provider is slow to refuse.
  proxy.delayMs = 2000;
  const unanswered = await start("callSigned", "signed", call({}));
  unanswered.hangUp();
  proxy.delayMs = 0;
  if (await unanswered.answer) throw new Error("The call was answered before its caller hung up. Record again.");
  await start("refused", "signed", submit);

  // A swap that loses about 5% to its own size.
  const largeSwap = { type: "swap", amount: "500", asset: "WETH", buy: "USDC" };
  const { decision } = await ask("agent", "POST", "/v1/orders/preview", largeSwap);
  await until("a grant to expire", async () => (await operate("GET", "/v1/grants?status=expired")).grants[0]);

  const asker = { client: "asker" };
  const { answer } = await start("approved", "awaiting_approval", intent("/v1/tx/approve-request"), asker);
  const [{ requestId }] = (await operate("GET", "/v1/approvals/pending")).pending;
  await operate("POST", `/v1/approvals/${requestId}/decide`, { approved: true });
  const { approvalTokenId } = (await answer).body;
  await start("waitingOrder", "awaiting_approval", order({ amount: "1", asset: "ETH" }), asker);
  await start("callWaiting", "awaiting_approval", call({}), asker);

  for (const name of Object.keys(payments)) {
    const { id, state, final, txHash } = await viewOf(name);
    payments[name].view = { id, state, final, txHash };
  }
  return {
    payments,
    trader,
    approvalTokenId,
    largeSwap: { order: largeSwap, decision },
    grants: (await operate("GET", "/v1/grants")).grants,
    policy: (await operate("GET", "/v1/policy")).policy,
    checkpoint: await operate("POST", "/v1/audit/checkpoint"),
  };
}
