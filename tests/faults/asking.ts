// The fault run's entrances: how a caller asks through each, and what it later concludes from the replies.
import { keccak256, parseGwei, serializeTransaction } from "viem";
import { type Crowd, stubbornCaller } from "./crowd.js";

export const SKILL = "submit-order";
/** Too low for the higher fee spikes, which such a transaction has to wait out. */
const OWN_FEES = { gas: 150_000n, maxFeePerGas: parseGwei("30"), maxPriorityFeePerGas: parseGwei("2") };
const MOST_TRIES = 4;

const byIntentId = ({ intent }, { isConfirmed }) => isConfirmed(intent.id);
const byIds =
  (idOf) =>
  ({ replies }, { isConfirmed }) =>
    replies.some(({ body }) => isConfirmed(idOf(body)));
const byReceipt =
  (hashOf) =>
  async ({ replies: [{ body }] }, { read }) => {
    const hash = hashOf(body) ?? body.error?.data?.txHash;
    return hash !== undefined && (await read("eth_getTransactionReceipt", hash))?.status === "0x1";
  };

const keyedOrder = {
  ask: ({ order, key }, { post }) => post("/v1/orders", { ...order, idempotencyKey: key }),
  believes: byIds(({ id }) => id),
};

/** One that asks `alone` would make a second payment, or void its own card, by asking twice at once. */
export const ENTRANCES = {
  "ISCL routes": {
    async ask({ intent }, { post }) {
      const asked = await post("/v1/tx/approve-request", intent);
      if (asked.status !== 200) return asked;
      return post("/v1/tx/sign-and-send", { intent, approvalTokenId: asked.body.approvalTokenId });
    },
    believes: byIntentId,
  },
  "/v1/intents": {
    ask: ({ intent }, { post }) => post("/v1/intents", intent),
    believes: byIntentId,
  },
  order: {
    ask: ({ order }, { post }) => post("/v1/orders", order),
    believes: byIds(({ id }) => id),
  },
  "order with a key": keyedOrder,
  "a person's approval": keyedOrder,
  skill: {
    async ask({ order, key }, { post }) {
      for (let runs = 1; ; runs++) {
        const reply = await post(`/v1/skills/${SKILL}/run`, { input: order, idempotencyKey: key });
        // A provider's fault is thrown inside the skill, and ends that run.
        if (reply.status !== 422 || runs === MOST_TRIES) return reply;
      }
    },
    believes: byIds(({ intents }) => intents?.[0]?.id),
  },
  "operator's send": {
    alone: true,
    async ask({ order, key }, { post }) {
      for (;;) {
        const card = await post("/v1/sends", { ...order, idempotencyKey: key });
        if (!card.body.requestId) return card;
        const sent = await post(`/v1/sends/${card.body.requestId}/confirm`, {});
        if (sent.body.intent?.state !== "awaiting_approval") return sent;
      }
    },
    believes: byIds(({ intent }) => intent?.id),
  },
  eth_sendTransaction: {
    alone: true,
    ask: ({ transaction }, { rpc }) => rpc("eth_sendTransaction", transaction),
    believes: byReceipt(({ result }) => result),
  },
  eth_signTransaction: {
    alone: true,
    async ask({ transaction }, { rpc }) {
      const signed = await rpc("eth_signTransaction", transaction);
      if (signed.body.result) await rpc("eth_sendRawTransaction", signed.body.result);
      return signed;
    },
    believes: byReceipt(({ result }) => result && keccak256(result)),
  },
  "/v1/evm/sign": {
    alone: true,
    async ask({ transaction: { from, to, data, value = 0 } }, { post }) {
      const fields = { chainId: 8453, to, data, value: BigInt(value), ...OWN_FEES };
      const at = (nonce: number) => ({ wallet: from, transaction: serializeTransaction({ ...fields, nonce }) });
      for (let tries = 1; ; tries++) {
        const analysis = await post("/v1/evm/analyze", at(0));
        if (analysis.status !== 200) return analysis;
        const signed = await post("/v1/evm/sign", at(analysis.body.nextNonce));
        if (signed.body.error !== "wrong_nonce" || tries === MOST_TRIES) return signed;
      }
    },
    believes: byReceipt(({ txHash }) => txHash),
  },
  wallet_sendCalls: {
    ask({ key, wallet, order, transaction }, { rpc }) {
      const calls = order.calls ?? [{ ...transaction, from: undefined }];
      return rpc("wallet_sendCalls", { version: "2.0.0", id: key, chainId: "0x2105", from: wallet, calls });
    },
    believes: async ({ key }, { read }) => (await read("wallet_getCallsStatus", key))?.status === 200,
  },
};

/** Every final reply that the wish got. Sometimes it is asked for twice at once. */
export function askFor(crowd: Crowd, wish) {
  const { ask, alone } = ENTRANCES[wish.entrance];
  const once = () => ask(wish, stubbornCaller(crowd, wish));
  return Promise.all(!alone && crowd.random.chance(0.15) ? [once(), once()] : [once()]);
}
