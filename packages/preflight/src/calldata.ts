import { type Action, type Address, type Hex, toAddress } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { erc20, swapRouter } from "./abi.js";
import { movementOf } from "./movement.js";

export interface Call {
  readonly to: Address;
  readonly value: bigint;
  readonly data: Hex;
}

/** What a swap's calldata holds beside the action. */
export interface SwapTerms {
  readonly recipient: Address;
  readonly deadline: bigint;
  readonly feeTier: number;
}

export type Reading =
  | { readonly kind: "plain"; readonly action: Action; readonly terms?: undefined }
  | { readonly kind: "swap"; readonly action: Action; readonly terms: SwapTerms }
  | { readonly kind: "swap_without_deadline" | "several_calls" | "malformed" | "unknown" };

export function encodeCall(action: Action, terms: SwapTerms | undefined): Call {
  const { asset, amount, recipient, spender, swap } = movementOf(action);
  const party = (recipient ?? spender) as Address;
  if (asset === "ETH") return { to: party, value: amount, data: "0x" };
  if (!swap) {
    const data = AbiFunction.encodeData(recipient ? erc20.transfer : erc20.approve, [party, amount]);
    return { to: asset, value: 0n, data };
  }
  if (!terms) throw new TypeError("A swap can't be encoded without its terms");
  const exactIn = swap.exact === "in";
  const single = AbiFunction.encodeData(exactIn ? swapRouter.exactInputSingle : swapRouter.exactOutputSingle, [
    {
      ...swap,
      fee: terms.feeTier,
      recipient: terms.recipient,
      bound: exactIn ? swap.leastOut : amount,
      priceLimit: 0n,
    },
  ]);
  // SwapRouter02's swaps have no deadline of their own.
  return { to: party, value: 0n, data: AbiFunction.encodeData(swapRouter.multicall, [terms.deadline, [single]]) };
}

function erc20Asset(address: string): { kind: "erc20"; address: Address } {
  return { kind: "erc20", address: toAddress(address) };
}

function calledAmong<Fns extends AbiFunction.AbiFunction[]>(data: Hex, ...functions: Fns): Fns[number] | undefined {
  return functions.find((candidate) => data.startsWith(AbiFunction.getSelector(candidate)));
}

function readSwap(router: Address, data: Hex): Reading {
  const [deadline, [single, ...others]] = AbiFunction.decodeData(swapRouter.multicall, data);
  if (others.length > 0) return { kind: "several_calls" };
  const called = single && calledAmong(single, swapRouter.exactInputSingle, swapRouter.exactOutputSingle);
  if (!called) return { kind: "unknown" };
  const [{ tokenIn, tokenOut, fee, recipient, amount, bound }] = AbiFunction.decodeData(called, single);
  const pair = { router, assetIn: erc20Asset(tokenIn), assetOut: erc20Asset(tokenOut) };
  const action: Action =
    called === swapRouter.exactInputSingle
      ? { type: "swap_exact_in", ...pair, amountIn: `${amount}`, minAmountOut: `${bound}` }
      : { type: "swap_exact_out", ...pair, amountOut: `${amount}`, maxAmountIn: `${bound}` };
  return { kind: "swap", action, terms: { recipient: toAddress(recipient), deadline, feeTier: fee } };
}

function readContractCall({ to, data }: Call): Reading {
  if (calledAmong(data, swapRouter.multicall)) return readSwap(to, data);
  if (calledAmong(data, swapRouter.exactInputSingle, swapRouter.exactOutputSingle)) {
    return { kind: "swap_without_deadline" };
  }
  const called = calledAmong(data, erc20.transfer, erc20.approve);
  if (!called) return { kind: "unknown" };
  const [party, amount] = AbiFunction.decodeData(called, data);
  const common = { asset: erc20Asset(to), amount: `${amount}` };
  const action: Action =
    called === erc20.transfer
      ? { type: "transfer", ...common, to: toAddress(party) }
      : { type: "approve", ...common, spender: toAddress(party) };
  return { kind: "plain", action };
}

/** What lower-case calldata appears to say. Only encoding it again shows that it says nothing else. */
export function readCall(call: Call): Reading {
  if (call.data === "0x") {
    return { kind: "plain", action: { type: "transfer_native", to: call.to, amount: `${call.value}` } };
  }
  try {
    return readContractCall(call);
  } catch {
    return { kind: "malformed" };
  }
}
