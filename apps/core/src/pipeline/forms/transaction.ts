// A transaction takes the wallet's next nonce, and goes to the outbox.
import { type Payment, surchargeWei, worstCaseFeeWei } from "@clavion/chain";
import { type Assessment, expiringBy, outlayOf } from "@clavion/preflight";
import type { Tx } from "@clavion/store";
import type { Intent, TxRequest } from "@clavion/types/internal";
import type { Needs } from "../../services/daemon.js";
import { mineBy } from "../../services/intents/deadline.js";
import { EXACT_LIFETIME_SECONDS, type IntentRecord } from "../../services/intents/record.js";
import type { Basis, Case, Signature } from "./form.js";

type Delivery = Omit<Payment, "chainId" | "fields" | "raw" | "hash" | "surchargeWei">;

/** Seconds. */
export function deadlineOf({ intent, pinned }: Pick<IntentRecord, "intent" | "pinned">, now: number): number {
  const deadline = mineBy(intent, now);
  return pinned?.exact ? Math.min(deadline, Math.floor(now / 1000) + EXACT_LIFETIME_SECONDS) : deadline;
}

/**
 * An order is built to be good for as long as it may wait. Signed like that, its swap could be mined days later by
 * whoever kept the bytes, so it is given the deadline of its delivery. A program's own transaction stays as it is.
 */
export function callToSign(intent: Intent, call: TxRequest, deadline: number): TxRequest {
  return intent.waitMs === undefined ? call : expiringBy(intent, call, deadline);
}

/** Signs one call at the gas and prices of `cost`, and puts the bytes in the outbox. */
export async function signAndQueue(
  { vault, outbox }: Needs<"outbox" | "vault">,
  tx: Tx,
  { call, cost }: { call: TxRequest; cost: Pick<Assessment, "fees" | "gasLimit"> },
  delivery: Delivery,
): Promise<Signature> {
  const { fees, gasLimit: gas } = cost;
  const { chainId, to, data, value } = call;
  const { wallet, nonce, deadline } = delivery;
  const fields = { gas, maxFeePerGas: fees.maxFeePerGas, maxPriorityFeePerGas: fees.maxPriorityFeePerGas };
  const transaction = { chainId, nonce, to, data, value: BigInt(value), ...fields };
  const { raw, hash } = await vault.signTransaction(tx, wallet, transaction);
  await outbox.enqueue(tx, { ...delivery, chainId, fields, raw, hash, surchargeWei: surchargeWei(fees, gas) });
  const facts = { txHash: hash, chainId, nonce, deadline, ...fields, worstCaseFeeWei: worstCaseFeeWei(fees, gas) };
  return { change: { txHash: hash }, facts };
}

export function signTransaction(
  daemon: Needs<"outbox" | "vault">,
  tx: Tx,
  { ref, intent, pinned, assessment, now }: IntentRecord & Case<Assessment>,
  { nonce, approval }: Basis & { nonce: number },
): Promise<Signature> {
  const { maxGasWei } = intent.constraints;
  const { asset, amount, setsAllowance } = outlayOf(intent.action);
  const exact = pinned?.exact === true;
  const delivery = {
    ref,
    wallet: intent.wallet.address,
    nonce,
    deadline: deadlineOf({ intent, pinned }, now),
    holds: { asset, amount: setsAllowance ? 0n : amount },
    maxFeeWei: approval?.maxFeeWei ?? BigInt(maxGasWei),
    replaceable: !exact,
    passesFreeze: intent.byOperator?.whileFrozen,
  };
  const call = callToSign(intent, assessment.built.txRequest, delivery.deadline);
  return signAndQueue(daemon, tx, { call, cost: assessment }, delivery);
}
