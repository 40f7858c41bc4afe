import { type Hex, hashSchema, hexSchema, type RouteReply, toAddress } from "@clavion/types/internal";
import type { isclApi } from "@clavion/types/internal/api/iscl";
import * as z from "zod";
import type { Chain, Rpc } from "./chain.js";
import { createMemo } from "./memo.js";
import { RpcNodeError } from "./rpc/errors.js";
import { count, malformed, toQuantity } from "./rpc/values.js";

/** ISCL's receipt, and all that the transaction cost. */
export type Receipt = RouteReply<typeof isclApi.receipt> & {
  readonly feeWei: string;
  /** Milliseconds. Newer nodes give it. */
  readonly blockTime?: number | undefined;
};

const amount = z
  .string()
  .regex(/^0x[0-9a-f]{1,64}$/i)
  .transform(BigInt);
const seconds = z
  .union([amount.transform(Number), z.int()])
  .optional()
  .catch(undefined);
const address = z
  .string()
  .regex(/^0x[0-9a-fA-F]{40}$/)
  .transform(toAddress);

const log = z.object({ address, topics: z.array(hashSchema), data: hexSchema, blockTimestamp: seconds });
export const logsSchema: z.ZodType<Receipt["logs"]> = z.array(log);

const receiptSchema = z.object({
  transactionHash: hashSchema,
  status: amount,
  blockNumber: amount.refine((number) => number <= Number.MAX_SAFE_INTEGER),
  blockHash: hashSchema,
  gasUsed: amount,
  effectiveGasPrice: amount,
  from: address,
  to: address.nullish(),
  contractAddress: address.nullish(),
  logs: z.array(log),
  blockTimestamp: seconds,
  l1Fee: amount.nullish(),
  operatorFeeScalar: amount.nullish(),
  operatorFeeConstant: amount.nullish(),
  daFootprintGasScalar: z.unknown().optional(),
});

/** Jovian changed the formula, and added `daFootprintGasScalar` to receipts. */
function operatorFee(receipt: z.output<typeof receiptSchema>): bigint {
  const scaled = receipt.gasUsed * (receipt.operatorFeeScalar ?? 0n);
  return (receipt.daFootprintGasScalar ? scaled * 100n : scaled / 1_000_000n) + (receipt.operatorFeeConstant ?? 0n);
}

/** Some nodes give 0 for a time that they don't know. */
export function millisecondsOf(seconds: number | undefined): number | undefined {
  return seconds && Number.isSafeInteger(seconds * 1000) ? seconds * 1000 : undefined;
}

const blockTimes = createMemo<number | undefined>({ keepMs: 5000, maxEntries: 100 });

/** When a block was made, in milliseconds. Undefined if the provider won't say. */
export function readBlockTime(chain: Chain, number: number): Promise<number | undefined> {
  const read = async (): Promise<number | undefined> => {
    const block = await chain.request<{ timestamp?: unknown } | null>("eth_getBlockByNumber", [
      toQuantity(number),
      false,
    ]);
    return millisecondsOf(count(block?.timestamp, "block"));
  };
  return blockTimes(chain, String(number), read).catch(() => undefined);
}

/** Undefined until the transaction is in a block. */
export async function readReceipt(rpc: Rpc, hash: Hex): Promise<Receipt | undefined> {
  const answer = await rpc
    .request<{ blockHash?: unknown } | null>("eth_getTransactionReceipt", [hash])
    .catch((error: unknown) => {
      if (error instanceof RpcNodeError && /indexing is in progress/.test(error.reason)) return null;
      throw error;
    });
  return parseReceipt(answer, hash);
}

/** A node's answer, as the receipt of `hash`. Undefined unless it is in a block. */
export function parseReceipt(answer: { blockHash?: unknown } | null, hash: Hex): Receipt | undefined {
  // A preconfirmation is a receipt with no block hash, or a zero one.
  if (answer === null || answer.blockHash === null || /^0x0+$/.test(String(answer.blockHash))) return undefined;
  const receipt = receiptSchema.safeParse(answer).data;
  if (receipt?.transactionHash !== hash.toLowerCase()) throw malformed("receipt");
  return {
    transactionHash: receipt.transactionHash,
    status: receipt.status === 1n ? "success" : "reverted",
    blockNumber: String(receipt.blockNumber),
    blockHash: receipt.blockHash,
    gasUsed: String(receipt.gasUsed),
    effectiveGasPrice: String(receipt.effectiveGasPrice),
    from: receipt.from,
    to: receipt.to ?? null,
    contractAddress: receipt.contractAddress ?? null,
    logs: receipt.logs.map(({ address, topics, data }) => ({ address, topics, data })),
    blockTime: millisecondsOf(receipt.blockTimestamp ?? receipt.logs[0]?.blockTimestamp),
    feeWei: String(receipt.gasUsed * receipt.effectiveGasPrice + (receipt.l1Fee ?? 0n) + operatorFee(receipt)),
  };
}

/** The first topic of ERC-20's `Transfer`. */
export const TRANSFER_EVENT = "0xddf252ad1be2c89b69c2b068fc378daa952ba7f163c4a11628f55a4df523b3ef";
