// The rights over the wallet's assets that an order's calls give.
import {
  type Action,
  type Address,
  type Approval,
  type ContractCall,
  type Part,
  toAddress,
  ZERO_ADDRESS,
} from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { erc20Asset, isCallOf } from "../actions/shared.js";
import type { LoggedChange } from "../explain/types.js";
import { type Change, findChange } from "../simulation/watch.js";
import type { Simulated } from "./simulate.js";

const permit2Approve = AbiFunction.from("function approve(address token, address spender, uint160 amount, uint48 end)");
const setApprovalForAll = AbiFunction.from("function setApprovalForAll(address operator, bool approved)");
const approveDelegation = AbiFunction.from("function approveDelegation(address delegatee, uint256 amount)");

/** An approval that one step of a plan gives, and that is taken back if the plan stops. */
export interface Gift {
  readonly step: number;
  readonly undo: Action;
  /** A later step that sets the same anew. */
  readonly replacedAt?: number | undefined;
  /** Where it is to be used up within the plan: of what, how much, and by which steps. Otherwise it is meant to last. */
  readonly use?: { readonly asset: Address; readonly amount: string; readonly steps: readonly number[] } | undefined;
}

/** The right that a logged change gives, if it gives one. */
export function approvalIn(change: LoggedChange): Approval | undefined {
  const asset = change.contract;
  switch (change.kind) {
    case "allowance":
      return change.amount > 0n ? { asset, spender: change.spender, amount: change.amount } : undefined;
    case "permit2":
      return change.amount > 0n ? { asset: change.token, spender: change.spender, amount: change.amount } : undefined;
    case "delegation":
      return change.amount > 0n ? { asset: change.asset, spender: change.delegatee, amount: change.amount } : undefined;
    case "operator":
      return change.approved ? { asset, spender: change.operator, amount: 0n } : undefined;
    case "nft_approval":
      return change.spender === ZERO_ADDRESS ? undefined : { asset, spender: change.spender, amount: 0n };
    default:
      return undefined;
  }
}

function isLeftStanding({ asset, spender, before, after }: Change, parts: readonly Part[]): boolean {
  const isSet = parts.some((part) => part.asset === asset && part.spender === spender && part.amount > 0n);
  return after > before || (isSet && after > 0n);
}

/** Those that the calls give and that still stand after the last. An older allowance that is only drawn on is none. */
export function lastingApprovals(
  wallet: Address,
  parts: readonly Part[],
  { observation, logged }: Simulated,
): Approval[] {
  const measured = observation.changes.flatMap((change): Approval[] => {
    const { asset, spender, after } = change;
    return spender && asset !== "ETH" && isLeftStanding(change, parts) ? [{ asset, spender, amount: after }] : [];
  });
  const isMeasured = (change: LoggedChange): boolean =>
    change.kind === "allowance" &&
    findChange(observation.changes, { asset: change.contract, owner: wallet, spender: change.spender }) !== undefined;
  return [...measured, ...logged.filter((change) => !isMeasured(change)).flatMap((change) => approvalIn(change) ?? [])];
}

/** The operator or the credit delegation that a call's own bytes set. What follows its arguments changes nothing. */
export function rightSetBy({ to, data }: Pick<ContractCall, "to" | "data">): Approval | undefined {
  const isSetter = isCallOf(setApprovalForAll, data) || isCallOf(approveDelegation, data);
  if (!isSetter || data.length < 138) return undefined;
  return { asset: to, spender: toAddress(`0x${data.slice(34, 74)}`), amount: BigInt(`0x${data.slice(74, 138)}`) };
}

/** Where no events are seen, the calls' own bytes are all that shows such a right. */
export function unseenApprovals(calls: readonly ContractCall[], { steps }: Simulated): Approval[] {
  if (steps) return [];
  return calls.flatMap((call) => rightSetBy(call) ?? []).filter(({ amount }) => amount > 0n);
}

function undoingCall(to: Address, data: ContractCall["data"]): Action {
  return { type: "call", calls: [{ to, data, value: "0" }] };
}

/** What a call sets: how to set it back to nothing, and whether it gives anything. */
function settingOf(
  { to, data }: ContractCall,
  part: Part,
  isAllowance: (part: Part) => boolean,
): { undo: Action; gives: boolean } | undefined {
  const { asset, spender, amount } = part;
  if (spender && asset !== "ETH") {
    const gives = amount > 0n;
    if (isCallOf(permit2Approve, data)) {
      return { undo: undoingCall(to, AbiFunction.encodeData(permit2Approve, [asset, spender, 0n, 0])), gives };
    }
    // To add nothing to an allowance leaves it as it is.
    if (!isAllowance(part) || (part.isUnusual && !gives)) return undefined;
    return { undo: { type: "approve", asset: erc20Asset(asset), spender, amount: "0" }, gives };
  }
  const right = rightSetBy({ to, data });
  if (!right) return undefined;
  const party = right.spender.slice(2).toLowerCase();
  const cleared = `0x${data.slice(2, 10)}${party.padStart(64, "0")}${"0".repeat(64)}` as const;
  return { undo: undoingCall(to, cleared), gives: right.amount > 0n };
}

export function giftsOf(
  wallet: Address,
  { calls, parts }: { calls: readonly ContractCall[]; parts: readonly Part[] },
  { observation }: Simulated,
): Gift[] {
  const changeOf = ({ asset, spender }: Part): Change | undefined =>
    findChange(observation.changes, { asset, owner: wallet, spender });
  const settings = parts.map((part) =>
    settingOf(calls[part.step] as ContractCall, part, (it) => changeOf(it) !== undefined),
  );
  return parts.flatMap((part): Gift[] => {
    const { step, asset, amount, spender } = part;
    const setting = settings[step];
    if (!setting?.gives) return [];
    const same = JSON.stringify(setting.undo);
    const next = settings.findIndex((other, at) => at > step && JSON.stringify(other?.undo) === same);
    const gift = { step, undo: setting.undo, replacedAt: next < 0 ? undefined : next };
    // Where the steps were not simulated together, nobody was shown that it lasts.
    const isUsedUp = observation.blind || changeOf(part)?.after === 0n;
    if (!part.servesCall || asset === "ETH" || !isUsedUp) return [gift];
    const users = parts.filter((it) => it.kind === "call" && it.counterparty === spender && it.step > step);
    return [{ ...gift, use: { asset, amount: String(amount), steps: users.map((user) => user.step) } }];
  });
}
