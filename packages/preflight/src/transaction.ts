import { isDeepStrictEqual } from "node:util";
import {
  type Address,
  ClavionError,
  canonicalHash,
  type Hex,
  type Intent,
  type IsclAction,
  type TransactionAction,
  type TxRequest,
} from "@clavion/types/internal";
import { ACTIONS, kindOf, outlayOf, transactionKindOf } from "./actions/index.js";
import type { Reading, TransactionKind } from "./actions/kind.js";
import { type Attribution, attributionOf } from "./attribution.js";
import type { Call } from "./call.js";

const PROVISIONAL_FEE_TIER = 3000;
const MAX_CALLDATA_BYTES = 4096;

const UNKNOWN_CALL =
  "The transaction is an unknown call. Only transfers of the chain's coin, ERC-20 transfer and approve, and Uniswap v3 single-pool swaps are signed.";

/** What a transaction that a program wrote may be. */
const WRITABLE = [...new Set(Object.values(ACTIONS))].filter(
  (kind): kind is TransactionKind => kind.signs === "transaction" && !kind.ordersOnly,
);

/** Plain JSON, to be stored with its intent. */
export interface Built {
  readonly txRequest: TxRequest;
  readonly txRequestHash: Hex;
  /** Of a plan: the amounts to which its spender's allowance is set first, each by a transaction of its own. */
  readonly allowances?: readonly string[];
  /** Of an order of calls: how many. `txRequest` is then the first, and the intent holds them all. */
  readonly calls?: number;
  readonly feeTier?: number;
  /** The chain has yet to settle a swap's fee tier, or which steps go before it. */
  readonly provisional: boolean;
  readonly attribution?: Attribution;
}

export interface UnsignedCall {
  readonly chainId: number;
  readonly from: Address;
  readonly to?: Address | null | undefined;
  readonly value: bigint | string;
  readonly data: Hex;
}

export interface Decoded<A = IsclAction> {
  readonly action: A;
  readonly deadline?: number;
  readonly feeTier?: number;
  readonly attribution?: Attribution;
}

function refusal(message: string): ClavionError {
  return new ClavionError("bad_request", message);
}

/** Throws `bad_request` for what the wire format allows but Clavion can't honour. */
export function assertSupported(intent: Intent): void {
  if (intent.preferences?.privateRelay) {
    throw refusal(
      "preferences.privateRelay is not supported: transactions go to the operator's RPC URL. Leave it out, and have the operator set a private relay's URL if one is needed.",
    );
  }
  kindOf(intent.action).assertSupported?.(intent.action, intent.chain.chainId);
}

function readCall(call: Call, kinds: readonly TransactionKind[]): Reading {
  try {
    for (const kind of kinds) {
      const reading = kind.decode(call);
      if (reading) return reading;
    }
  } catch (error) {
    if (error instanceof ClavionError) throw error;
    throw refusal("The transaction's calldata is malformed: it doesn't decode as the function that it names.");
  }
  throw refusal(UNKNOWN_CALL);
}

function decodeExactly(
  chainId: number,
  from: Address,
  call: Call,
  kinds: readonly TransactionKind[],
): Decoded<TransactionAction> {
  const { action, envelope } = readCall(call, kinds);
  const kind = transactionKindOf(action);
  const again = kind.encode(action, envelope ?? { wallet: from, deadline: 0n, feeTier: PROVISIONAL_FEE_TIER });
  if (again.value !== call.value) {
    throw refusal("The transaction carries value on a token call, where it could be lost. Set its value to 0.");
  }
  if (again.data !== call.data) {
    throw refusal(
      "The calldata doesn't re-encode to the same bytes: it has extra bytes, unusual padding or a swap price limit. Use the standard encoding, with nothing added.",
    );
  }
  kind.assertSupported?.(action, chainId);
  if (!envelope) return { action };
  kind.assertEnvelope?.(envelope, from);
  return { action, deadline: Number(envelope.deadline), feeTier: envelope.feeTier };
}

/**
 * The action that a transaction performs. Throws `bad_request` unless that action encodes to the very same bytes, or to
 * those before an ERC-8021 suffix. The arguments then lie wholly before the suffix, so it can't alter them.
 */
export function decodeTransaction({ chainId, from, to, value, data }: UnsignedCall): Decoded {
  if (!to) throw refusal("The transaction is a contract creation, which is never signed. Give it a `to` address.");
  if (data.length > 2 + MAX_CALLDATA_BYTES * 2) throw refusal(UNKNOWN_CALL);
  const call = { to, value: BigInt(value), data: data.toLowerCase() as Hex };
  try {
    // An amount may happen to end like a suffix.
    return decodeExactly(chainId, from, call, WRITABLE) as Decoded;
  } catch (error) {
    const attribution = attributionOf(call.data);
    if (!attribution) throw error;
    const bare = call.data.slice(0, 2 - attribution.suffix.length) as Hex;
    return { ...(decodeExactly(chainId, from, { ...call, data: bare }, WRITABLE) as Decoded), attribution };
  }
}

export function buildTransaction(
  intent: Intent,
  options: { feeTier?: number | undefined; attribution?: Attribution | undefined } = {},
): Built {
  assertSupported(intent);
  const { chainId } = intent.chain;
  const { feeTier = PROVISIONAL_FEE_TIER, attribution } = options;
  const from = intent.wallet.address;
  const envelope = { wallet: from, deadline: BigInt(intent.constraints.deadline), feeTier };
  const kind = transactionKindOf(intent.action);
  const bare = kind.encode(intent.action, envelope);
  const call: Call = { ...bare, data: `${bare.data}${attribution?.suffix.slice(2) ?? ""}` };
  const decoded = kind.ordersOnly
    ? decodeExactly(chainId, from, call, [kind])
    : decodeTransaction({ chainId, from, ...call });
  if (!isDeepStrictEqual(outlayOf(decoded.action), outlayOf(intent.action))) {
    throw new ClavionError("internal_error", "The built transaction doesn't decode to its intent, so it is refused.");
  }
  const txRequest: TxRequest = {
    ...call,
    value: `${call.value}`,
    chainId,
    type: "eip1559",
    maxFeePerGas: "0",
    maxPriorityFeePerGas: "0",
  };
  const built = {
    txRequest,
    txRequestHash: canonicalHash(txRequest),
    provisional: false,
    ...(attribution && { attribution }),
  };
  if (kind.ordersOnly) return built;
  return decoded.feeTier === undefined ? built : { ...built, feeTier, provisional: options.feeTier === undefined };
}
