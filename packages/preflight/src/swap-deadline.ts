import type { Intent, TxRequest } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { swapRouter } from "./abi.js";
import { outlayOf } from "./actions/index.js";

/**
 * One of an intent's transactions. If it is the swap, its router refuses it after `deadline`, in Unix seconds. That
 * only ever brings the swap's own deadline forward, and changes nothing else.
 */
export function expiringBy({ action, constraints }: Intent, call: TxRequest, deadline: number): TxRequest {
  const { swap, counterparty: router } = outlayOf(action);
  if (!swap || swap.isWrap || call.to !== router || deadline >= constraints.deadline) return call;
  const [, calls] = AbiFunction.decodeData(swapRouter.multicall, call.data);
  return { ...call, data: AbiFunction.encodeData(swapRouter.multicall, [BigInt(deadline), calls]) };
}
