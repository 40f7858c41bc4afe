import type { Action, ActionType, Intent, Outlay, Stake } from "@clavion/types/internal";
import { approve } from "./approve.js";
import { calls } from "./calls.js";
import { eip3009 } from "./eip3009.js";
import type { AuthorizationKind, CallsKind, Kind, MessageKind, TransactionKind } from "./kind.js";
import { permit } from "./permit.js";
import { routedSwap } from "./routed-swap.js";
import { signIn } from "./sign-in.js";
import { swap } from "./swap.js";
import { transfer } from "./transfer.js";
import { transferNative } from "./transfer-native.js";
import { wrap } from "./wrap.js";
import { x402 } from "./x402.js";

type ActionKind = TransactionKind | CallsKind | AuthorizationKind | MessageKind;

export const ACTIONS: Readonly<Record<ActionType, ActionKind>> = {
  transfer_native: transferNative,
  transfer,
  approve,
  swap_exact_in: swap,
  swap_exact_out: swap,
  wrap,
  unwrap: wrap,
  call: calls,
  x402,
  permit,
  eip3009,
  sign_in: signIn,
};

/** A swap that an order made has the type of an ISCL swap, and names its route. */
function moduleOf(action: Action): ActionKind {
  return "route" in action ? routedSwap : ACTIONS[action.type];
}

export function kindOf(action: Action): Kind<Action> {
  return moduleOf(action);
}

export function transactionKindOf(action: Action): TransactionKind {
  const kind = moduleOf(action);
  if (kind.signs !== "transaction") throw new TypeError(`No transaction performs ${action.type}`);
  return kind;
}

export function authorizationKindOf(action: Action): AuthorizationKind {
  const kind = moduleOf(action);
  if (kind.signs !== "authorization") throw new TypeError(`${action.type} is no authorization`);
  return kind;
}

export function outlayOf(action: Action): Outlay {
  return kindOf(action).outlay(action);
}

export function stakeOf(intent: Intent): Stake {
  return { intent, outlay: outlayOf(intent.action) };
}
