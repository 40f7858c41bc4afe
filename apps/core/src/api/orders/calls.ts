import { listedTokens, resolveAsset } from "@clavion/chain";
import { encodeCall } from "@clavion/preflight";
import {
  type Address,
  type Calls,
  ClavionError,
  contractCallsSchema,
  isContactName,
  type OrderedCall,
} from "@clavion/types/internal";
import { validationError } from "../http/errors.js";

export interface Payer {
  readonly chainId: number;
  readonly wallet: Address;
  contact?(name: string): Address | undefined;
}

function contractNamed({ chainId, contact }: Payer, name: string): string {
  if (/^0x/i.test(name)) return name;
  const isSymbol = listedTokens(chainId).some(({ symbol }) => symbol.toLowerCase() === name.trim().toLowerCase());
  const named = !isSymbol && isContactName(name) ? contact?.(name) : undefined;
  if (named) return named;
  const asset = resolveAsset(chainId, name);
  if (asset !== "ETH") return asset;
  throw new ClavionError("bad_request", "The chain's coin is no contract. Give the address to call.");
}

function encoded({ args, ...call }: OrderedCall, payer: Payer): Omit<OrderedCall, "args"> {
  const to = contractNamed(payer, call.to);
  if (args && call.data !== undefined) throw new ClavionError("bad_request", "It has both data and args. Give one.");
  if (args && !call.function) throw new ClavionError("bad_request", "It has args, but no function to give them to.");
  if (!call.function || call.data !== undefined) return { ...call, to };
  return { ...call, to, data: encodeCall(call.function, args ?? [], payer) };
}

/** The action that an order's calls amount to. Those that give arguments get their calldata here. */
export function draftCalls(ordered: readonly OrderedCall[], payer: Payer): Calls {
  const written = ordered.map((call, index) => {
    try {
      return encoded(call, payer);
    } catch (error) {
      if (!(error instanceof ClavionError)) throw error;
      throw new ClavionError(error.code, `Call ${index + 1}: ${error.message}`);
    }
  });
  const { data: calls, error } = contractCallsSchema.safeParse(written);
  if (error) throw validationError("body/calls", error);
  return { type: "call", calls };
}
