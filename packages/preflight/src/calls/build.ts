import { ClavionError, type ContractCall, canonicalHash, type Intent, type TxRequest } from "@clavion/types/internal";
import type { Built } from "../transaction.js";

export function callsOf({ action }: Intent): readonly ContractCall[] {
  if (action.type !== "call") throw new TypeError(`${action.type} is no order of calls`);
  return action.calls;
}

/** Its `txRequest` is the first call, and its hash covers them all. */
export function buildCalls(intent: Intent): Built {
  const requests = callsOf(intent).map(({ to, data, value }, step): TxRequest => {
    // A wallet that has code by EIP-7702 does whatever it asks of itself.
    if (to === intent.wallet.address && data !== "0x") {
      throw new ClavionError("bad_request", `Call ${step + 1} is to the wallet itself, which is never signed.`);
    }
    const { chainId } = intent.chain;
    return { to, data, value, chainId, type: "eip1559", maxFeePerGas: "0", maxPriorityFeePerGas: "0" };
  });
  const [first] = requests;
  if (!first) throw new TypeError("An order of calls holds at least one");
  const txRequestHash = canonicalHash(requests.length === 1 ? first : requests);
  return { txRequest: first, txRequestHash, calls: requests.length, provisional: false };
}

/** One of its calls as an intent by itself, which inherits the order's constraints. */
export function callIntent(order: Intent, step: number): Intent {
  return { ...order, action: { type: "call", calls: callsOf(order).slice(step, step + 1) } };
}
