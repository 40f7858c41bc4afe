import { toQuantity } from "@clavion/chain";
import type { Hex } from "@clavion/types/internal";
import type { IntentRecord } from "../../services/intents/record.js";
import { hasOutcome } from "../../services/intents/states.js";
import { passOn } from "../limits/reads.js";
import type { Origin } from "./signing.js";

/** EIP-5792's. */
const STATUS = {
  pending: 100,
  confirmed: 200,
  neverIncluded: 400,
  reverted: 500,
  partlyReverted: 600,
};

interface MinedCall {
  readonly succeeded: boolean;
  readonly txHash: Hex | undefined;
}

interface RpcReceipt {
  readonly logs?: readonly { address: Hex; data: Hex; topics: Hex[] }[];
  readonly blockHash?: Hex | null;
  readonly blockNumber: Hex;
  readonly gasUsed: Hex;
  readonly transactionHash: Hex;
}

type Progress = Pick<IntentRecord, "intent" | "state" | "steps" | "txHash">;

/** Neither a cancellation nor the taking back of an allowance is a call of the batch. */
function minedCalls({ intent: { action }, state, steps, txHash }: Progress): MinedCall[] {
  const count = action.type === "call" ? action.calls.length : 0;
  return (steps?.slice(0, count) ?? [{ state, txHash }])
    .filter((step) => step.state === "confirmed" || step.state === "reverted")
    .map((step) => ({ succeeded: step.state === "confirmed", txHash: step.txHash }));
}

function statusCodeOf(batch: Progress): number {
  if (!hasOutcome(batch.state)) return STATUS.pending;
  if (batch.state === "confirmed") return STATUS.confirmed;
  const mined = minedCalls(batch);
  if (mined.some(({ succeeded }) => succeeded)) return STATUS.partlyReverted;
  return mined.length > 0 ? STATUS.reverted : STATUS.neverIncluded;
}

/** Its status is Clavion's, since a token may refuse without reverting. Undefined while the provider lags. */
async function receiptOf(
  origin: Origin,
  chainId: number,
  { succeeded, txHash }: MinedCall,
): Promise<object | undefined> {
  const receipt = (await passOn({ ...origin, chainId }, "eth_getTransactionReceipt", [txHash])) as RpcReceipt | null;
  if (!receipt?.blockHash || /^0x0+$/.test(receipt.blockHash)) return undefined;
  const { logs = [], blockHash, blockNumber, gasUsed, transactionHash } = receipt;
  return {
    logs: logs.map(({ address, data, topics }) => ({ address, data, topics })),
    status: succeeded ? "0x1" : "0x0",
    blockHash,
    blockNumber,
    gasUsed,
    transactionHash,
  };
}

/** The result of `wallet_getCallsStatus`. A batch stays pending until all its receipts can be given. */
export async function batchStatus(origin: Origin, id: string, batch: IntentRecord): Promise<object> {
  const { chainId } = batch.intent.chain;
  // To name a batch is to have heard of it.
  await origin.callers.acknowledge(batch);
  const receipts = await Promise.all(minedCalls(batch).map((call) => receiptOf(origin, chainId, call)));
  return {
    version: "2.0.0",
    id,
    chainId: toQuantity(chainId),
    status: receipts.includes(undefined) ? STATUS.pending : statusCodeOf(batch),
    atomic: false,
    receipts: receipts.filter((receipt) => receipt !== undefined),
  };
}
