import { buildSignable, buildTransaction, decodeTransaction } from "@clavion/preflight";
import {
  type Address,
  type Calls,
  ClavionError,
  contractCallsSchema,
  type Hex,
  hasCode,
  type Intent,
  type IsclAction,
  MAX_CALL_BYTES,
  MAX_UINT256,
  type Principal,
} from "@clavion/types/internal";
import { examineTransaction } from "../../pipeline/examine.js";
import type { Needs } from "../../services/daemon.js";
import { EXACT_LIFETIME_SECONDS, type Pinned, type Submission } from "../../services/intents/record.js";

/** A raw swap states no slippage, so it gets the most that scores no risk. A grant may allow less. */
const MAX_SLIPPAGE_BPS = 300;

/** A transaction as a program wrote it. Clavion chooses what is left out. */
export interface RawTransaction {
  readonly chainId: number;
  readonly from: Address;
  readonly to: Address | undefined;
  readonly value: bigint;
  readonly data: Hex;
  readonly nonce?: number | undefined;
  readonly gas?: bigint | undefined;
  readonly maxFeePerGas?: bigint | undefined;
  readonly maxPriorityFeePerGas?: bigint | undefined;
}

async function feesOf(
  daemon: Needs<"chains" | "clock" | "outbox" | "store" | "vault">,
  raw: RawTransaction,
  subject: Omit<Submission, "client">,
): Promise<Pinned["fees"]> {
  let { gas, maxFeePerGas, maxPriorityFeePerGas: tip } = raw;
  if (gas === undefined && maxFeePerGas === undefined && tip === undefined) return undefined;
  if (gas === undefined || maxFeePerGas === undefined || tip === undefined) {
    const { gasLimit, fees } = (await examineTransaction(daemon, subject)).assessment;
    gas ??= gasLimit;
    maxFeePerGas ??= fees.maxFeePerGas - fees.maxPriorityFeePerGas + (tip ?? fees.maxPriorityFeePerGas);
    tip ??= fees.maxPriorityFeePerGas < maxFeePerGas ? fees.maxPriorityFeePerGas : maxFeePerGas;
  }
  if (tip > maxFeePerGas)
    throw new ClavionError("bad_request", "The transaction's maxPriorityFeePerGas is above its maxFeePerGas.");
  return { gas: String(gas), maxFeePerGas: String(maxFeePerGas), maxPriorityFeePerGas: String(tip) };
}

type Reading = Omit<ReturnType<typeof decodeTransaction>, "action"> & { readonly action: IsclAction | Calls };

/** Where the policy allows calls, whatever is none of Clavion's own actions is one. A contract creation never is. */
export function readTransaction({ policy }: Needs<"policy">, raw: RawTransaction): Reading {
  const { to, data, value } = raw;
  try {
    return decodeTransaction(raw);
  } catch (error) {
    if (!to || !hasCode(error, "bad_request") || !policy.current().contractCalls) throw error;
  }
  const { data: calls } = contractCallsSchema.safeParse([{ to, data, value: String(value) }]);
  if (!calls) throw new ClavionError("bad_request", `The transaction has more than ${MAX_CALL_BYTES} bytes of data.`);
  return { action: { type: "call", calls } };
}

/** For what a program wrote, under a fresh id. */
export function intentFor(
  { clock }: Needs<"clock">,
  { chainId, from }: Pick<RawTransaction, "chainId" | "from">,
  { action, feeTier, deadline }: Reading,
  metadata: Intent["metadata"],
): Intent {
  const timestamp = Math.floor(clock() / 1000);
  return {
    version: "1",
    id: crypto.randomUUID(),
    timestamp,
    chain: { type: "evm", chainId },
    wallet: { address: from },
    action,
    // The program set no fee cap of its own; the operator's and the grant's apply.
    constraints: {
      maxGasWei: String(MAX_UINT256),
      deadline: deadline ?? timestamp + EXACT_LIFETIME_SECONDS,
      maxSlippageBps: feeTier === undefined ? 0 : MAX_SLIPPAGE_BPS,
    },
    metadata,
  };
}

/** The intent that a transaction amounts to. Throws `bad_request`, naming why, for one that amounts to none. */
export async function toSubmission(
  daemon: Needs<"chains" | "clock" | "outbox" | "policy" | "store" | "vault">,
  client: Principal,
  raw: RawTransaction,
  options: { source: string; note?: string | undefined; exact: boolean },
): Promise<Submission> {
  const { source, note, exact } = options;
  const reading = readTransaction(daemon, raw);
  const intent = intentFor(daemon, raw, reading, { source, note });
  const built = reading.action.type === "call" ? buildSignable(intent) : buildTransaction(intent, reading);
  return {
    client,
    intent,
    built,
    pinned: { nonce: raw.nonce, fees: await feesOf(daemon, raw, { intent, built }), exact },
  };
}
