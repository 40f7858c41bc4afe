import type { Address, Hex } from "@clavion/types/internal";
import type { Rpc } from "../chain.js";
import { isRefusal, RpcTransportError } from "./errors.js";

export function malformed(what: string): RpcTransportError {
  return new RpcTransportError(`The RPC provider sent a malformed ${what}. Try again, or use another provider.`);
}

/** A JSON-RPC quantity from a provider. `what` names it in the error. */
export function quantity(value: unknown, what: string): bigint {
  if (typeof value !== "string" || !/^0x[0-9a-f]{1,64}$/i.test(value)) throw malformed(what);
  return BigInt(value);
}

/** A quantity that counts something, such as a nonce or a block number. */
export function count(value: unknown, what: string): number {
  const counted = Number(quantity(value, what));
  if (!Number.isSafeInteger(counted)) throw malformed(what);
  return counted;
}

export function toQuantity(value: bigint | number): Hex {
  return `0x${value.toString(16)}`;
}

export function abiWord(value: bigint | number): string {
  return value.toString(16).padStart(64, "0");
}

/** What a view function returns: no bytes where there is no contract, undefined where it reverts. */
export async function callView(rpc: Rpc, to: Address, data: Hex): Promise<Buffer | undefined> {
  try {
    const result = await rpc.request("eth_call", [{ to, data }, "latest"]);
    if (typeof result !== "string" || !result.startsWith("0x")) throw malformed("call result");
    return Buffer.from(result.slice(2), "hex");
  } catch (error) {
    if (isRefusal(error, "reverted")) return undefined;
    throw error;
  }
}

export function wordAt(bytes: Buffer | undefined, offset = 0): bigint | undefined {
  return bytes && bytes.length >= offset + 32 ? BigInt(`0x${bytes.toString("hex", offset, offset + 32)}`) : undefined;
}

/** A block's number plus `offset`, for a field that a provider may leave out or get wrong at no cost to its answer. */
export function blockBeside(number: unknown, offset: number): number | undefined {
  return typeof number === "string" && /^0x[0-9a-f]{1,12}$/i.test(number) ? Number(number) + offset : undefined;
}
