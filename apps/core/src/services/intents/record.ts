import type { Signable } from "@clavion/preflight";
import {
  canonicalHash,
  type Hex,
  type Intent,
  type IntentRef,
  type Principal,
  type RequestId,
  type Summary,
  type WalletId,
} from "@clavion/types/internal";
import type { IntentState, IntentView } from "@clavion/types/internal/api/intents";
import type { Owner } from "../events/publish.js";
import type { Repeat } from "../repeats/rules.js";

/** An exact transaction can't be sped up, so it holds its nonce for this long at most, whatever its own deadline. */
export const EXACT_LIFETIME_SECONDS = 900;

/** What a program fixed in its own transaction. */
export interface Pinned {
  /** The program holds the signed bytes or chose their prices, so they are never sped up. */
  readonly exact: boolean;
  readonly nonce?: number | undefined;
  /** As decimal strings. */
  readonly fees?:
    | { readonly gas: string; readonly maxFeePerGas: string; readonly maxPriorityFeePerGas: string }
    | undefined;
}

/** What an entrance hands to the pipeline. */
export interface Submission {
  readonly client: Principal;
  readonly intent: Intent;
  /** The skill that proposed it. */
  readonly skill?: string | undefined;
  /** Where the caller gave the transaction itself, and the intent was decoded from it. */
  readonly built?: Signable | undefined;
  readonly pinned?: Pinned | undefined;
  /** For callers with no intent id of their own. */
  readonly repeat?: Repeat | undefined;
  /** Where it is given, nothing is signed or asked for a caller that has left. */
  readonly hasHungUp?: (() => boolean) | undefined;
}

/** Why an intent is in its state, and what came of it. */
export interface Outcome {
  readonly reasons: readonly string[];
  /** Of a denied intent. */
  readonly refusal?: "policy_denied" | "simulation_reverted" | "signing_failed" | "wrong_nonce" | undefined;
  readonly violations?: IntentView["violations"];
  readonly receipt?: IntentView["receipt"];
  readonly steps?: IntentView["steps"];
  /** Set for good once an authorization is signed. */
  readonly validUntil?: number | undefined;
}

export interface IntentRecord extends Omit<Submission, "repeat" | "hasHungUp">, Outcome {
  readonly repeatKey?: string | undefined;
  readonly ref: IntentRef;
  readonly walletId: WalletId;
  readonly built: Signable;
  /** The daemon signs and sends it once approved; otherwise the client does, with sign-and-send. */
  readonly daemonSends: boolean;
  readonly state: IntentState;
  readonly final: boolean;
  readonly description: string;
  readonly summary?: Summary | undefined;
  /** The last time that a person was asked. */
  readonly requestId?: RequestId | undefined;
  readonly txHash?: Hex | undefined;
  readonly expiresAt?: number | undefined;
  readonly createdAt: number;
  readonly updatedAt: number;
}

/** It has been signed as an authorization, whatever has become of that since. */
export function isAuthorized({ validUntil }: Outcome): boolean {
  return validUntil !== undefined;
}

/** Who may hear of its events. */
export function ownerOf({ client, walletId, intent }: IntentRecord): Owner {
  return { clientId: client.id, walletId, isOperator: intent.byOperator && true };
}

/** What an approval covers. */
export function bindingOf({ client, intent, skill, pinned, built }: IntentRecord): Hex {
  return canonicalHash({
    client: client.id,
    intent,
    skill,
    pinned,
    transaction: built.txRequest,
    allowances: built.allowances,
  });
}

export function viewOf(record: IntentRecord): IntentView {
  const { intent, client } = record;
  return {
    id: intent.id,
    ref: record.ref,
    state: record.state,
    final: record.final,
    description: record.description,
    reasons: [...record.reasons],
    refusal: record.refusal,
    violations: record.violations,
    action: intent.action.type,
    chainId: intent.chain.chainId,
    wallet: intent.wallet.address,
    client: { id: client.id, name: client.name },
    skill: record.skill,
    createdAt: record.createdAt,
    updatedAt: record.updatedAt,
    expiresAt: record.expiresAt,
    summary: record.summary,
    txHash: record.txHash,
    receipt: record.receipt,
    steps: record.steps,
    validUntil: record.validUntil,
  };
}
