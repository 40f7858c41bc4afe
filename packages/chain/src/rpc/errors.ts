import { ClavionError, type Hex } from "@clavion/types/internal";

// JSON-RPC gives most refusals no code of their own, so they are told apart by the words that the common nodes use.
const WORDINGS = [
  ["reverted", /revert|invalid opcode|out of ?gas|EVM error|VM execution error/i],
  ["already_known", /already known|alreadyknown|\bknown transaction|already imported|already exists|already in/i],
  ["nonce_too_low", /nonce (is )?too low|oldnonce|nonce has already been used/i],
  ["underpriced", /underpriced|fee ?too ?low|price too low|less than block base fee|tip cap .*minimum/i],
  ["insufficient_funds", /insufficient ?(funds|balance)|outoffunds/i],
  ["no_slot", /in-flight transaction limit|gapped-nonce|nonce too high|pool is full/i],
  [
    "unsupported",
    /method.*(not (found|supported|available|allowed|enabled|whitelisted|implemented)|does not exist)|(unsupported|unknown) (rpc )?method/i,
  ],
] as const;

export type Refusal = (typeof WORDINGS)[number][0] | "other";

export function classifyRefusal(code: number, message: string): Refusal {
  if (code === 3) return "reverted";
  if (code === -32601 || code === -32004) return "unsupported";
  return WORDINGS.find(([, wording]) => wording.test(message))?.[0] ?? "other";
}

/** The node understood the call and refused it. */
export class RpcNodeError extends ClavionError {
  override readonly name = "RpcNodeError";
  readonly kind: Refusal;
  readonly rpcCode: number;
  /** The node's own words, inert and cleared of anything from its URL. */
  readonly reason: string;
  /** Revert data, where there is any. */
  readonly data: Hex | undefined;

  constructor(method: string, refusal: { kind: Refusal; rpcCode: number; reason: string; data?: Hex | undefined }) {
    super("rpc_error", `The RPC provider refused ${method}: ${refusal.reason}`);
    this.kind = refusal.kind;
    this.rpcCode = refusal.rpcCode;
    this.reason = refusal.reason;
    this.data = refusal.data;
  }
}

/** No usable answer came. The call may or may not have reached a node. It never has a `cause`, which could hold a URL. */
export class RpcTransportError extends ClavionError {
  override readonly name = "RpcTransportError";

  constructor(message: string) {
    super("rpc_error", message);
  }
}

export function isRefusal(error: unknown, ...kinds: Refusal[]): error is RpcNodeError {
  return error instanceof RpcNodeError && kinds.includes(error.kind);
}

/** Why one URL gave no answer. The message is our own text, and completes "URL 1 …". */
export class EndpointFault extends Error {
  readonly retryAfterMs: number | undefined;
  /** Asking the same URL again at once is pointless. */
  readonly lasting: boolean;

  constructor(message: string, options: { retryAfterMs?: number | undefined; lasting?: boolean } = {}) {
    super(message);
    this.retryAfterMs = options.retryAfterMs;
    this.lasting = options.lasting ?? false;
  }
}
