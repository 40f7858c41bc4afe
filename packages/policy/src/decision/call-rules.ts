// The rules for an order of calls that go beyond those for each call by itself.
import type { Address, AssetKey, CallFindings, ContractCall, Intent, Part, TokenFacts } from "@clavion/types/internal";
import type { Policy, Violation } from "@clavion/types/internal/api/policy";
import type { GrantTerms } from "../grants/terms.js";
import type { Payment } from "./facts.js";
import { overMaximum } from "./violations.js";

function isOff(list: readonly Address[], address: AssetKey): boolean {
  return address !== "ETH" && list.length > 0 && !list.includes(address);
}

/** The order's payments of each asset, and what its other calls take of it. */
function totalsOf(parts: readonly Part[], found: CallFindings | undefined): bigint[] {
  const totals = new Map<AssetKey, bigint>();
  const add = (asset: AssetKey, amount: bigint): unknown => totals.set(asset, (totals.get(asset) ?? 0n) + amount);
  for (const { kind, asset, amount } of parts) {
    if (kind === "transfer") add(asset, amount);
  }
  for (const { asset, amount } of found?.spent ?? []) add(asset.asset, amount);
  return [...totals.values()];
}

/** A contract that the operator has listed may be paid by a call, though it is no listed recipient. */
function unlistedRecipients(policy: Policy, parts: readonly Part[], found: CallFindings | undefined): Address[] {
  // Where it can't be seen whom a contract pays, the contract stands for them.
  const isUnseen = found?.isWhole === false;
  const called = parts.filter(({ kind, amount }) => kind === "call" && (amount > 0n || isUnseen));
  const paid = [
    ...called.map(({ counterparty }) => counterparty),
    ...(found?.outflows ?? []).map(({ to }) => to),
    ...(found?.payees ?? []),
  ];
  return paid.filter((to) => isOff(policy.recipientAllowlist, to) && !policy.contractAllowlist.includes(to));
}

/** The policy file's lists and caps, held to all that the calls add up to, and are seen to do. */
export function effectViolations(policy: Policy, parts: readonly Part[], found: CallFindings | undefined): Violation[] {
  const violations: Violation[] = [];
  const unlisted = (code: Violation["code"], noun: string, address: AssetKey): void => {
    violations.push({ code, message: `${noun} ${address} not in allowlist` });
  };
  for (const to of unlistedRecipients(policy, parts, found)) unlisted("recipient_not_allowed", "Recipient", to);
  for (const total of totalsOf(parts, found)) {
    violations.push(...overMaximum("max_value", "Value", BigInt(policy.maxValueWei), total));
  }
  if (!found) return violations;

  const { spent, outflows, arrivals, approvals } = found;
  const touched = [...spent.map(({ asset }) => asset), ...outflows, ...approvals].map(({ asset }) => asset);
  for (const token of [...touched, ...arrivals]) {
    if (isOff(policy.tokenAllowlist, token)) unlisted("token_not_allowed", "Token", token);
  }
  for (const { spender, amount } of approvals) {
    if (isOff(policy.contractAllowlist, spender)) unlisted("contract_not_allowed", "Contract", spender);
    violations.push(...overMaximum("max_approval", "Approval amount", BigInt(policy.maxApprovalAmount), amount));
  }
  return violations;
}

/** What the arguments of a call say, if the grant names its contract and its function, and it is exactly that. */
function readUnder(
  { calls = [] }: GrantTerms,
  { to, data }: ContractCall,
  found: CallFindings,
): ReturnType<CallFindings["argumentsOf"]> {
  for (const granted of calls) {
    const read = granted.to === to ? found.argumentsOf(granted.function, data) : undefined;
    if (read) return read;
  }
  return undefined;
}

function callAt({ action }: Intent, step: number): ContractCall {
  const call = action.type === "call" ? action.calls[step] : undefined;
  if (!call) throw new TypeError(`The intent has no call ${step}`);
  return call;
}

export function namesAll(terms: GrantTerms, intent: Intent, steps: readonly number[], found: CallFindings): boolean {
  return steps.every((step) => readUnder(terms, callAt(intent, step), found) !== undefined);
}

export function otherAsset({ listed, symbol, asset }: TokenFacts): Violation {
  const name = listed ? symbol : `token ${asset}`;
  return { code: "grant_call", message: `The calls can take ${name}, which is not the grant's asset` };
}

/** Why a grant that names the calls doesn't let them go unattended. */
export function callDoubts(terms: GrantTerms, { intent, outlay, chain }: Payment): Violation[] {
  const found = chain?.calls;
  if (!found || !outlay.steps) return [];
  const named = [intent.wallet.address, outlay.asset, terms.asset.asset, ...(terms.addresses ?? [])];
  const doubts: string[] = [];
  for (const step of outlay.steps) {
    const read = readUnder(terms, callAt(intent, step), found);
    for (const address of read?.addresses ?? []) {
      if (!named.includes(address)) doubts.push(`Call ${step + 1} names ${address}, which the grant does not list`);
    }
    for (const number of read?.longNumbers ?? []) {
      if (named.some((address) => address.startsWith("0x") && BigInt(address) === number)) continue;
      doubts.push(`Call ${step + 1} has the number ${number}, which is long enough to stand for an address`);
    }
    if (!read || read.mayHideCalls) doubts.push(`Call ${step + 1} has an argument that could hide further calls`);
  }
  for (const { asset } of found.spent) {
    if (asset.asset !== outlay.asset) doubts.push(otherAsset(asset).message);
  }
  for (const token of found.allowed) {
    const isTaken = found.spent.some(({ asset }) => asset.asset === token);
    if (isTaken || token === terms.asset.asset) continue;
    doubts.push(`The calls set an allowance on ${token}, which is not the grant's asset`);
  }
  if (found.nftsLeave) doubts.push("An NFT leaves the wallet, which no grant covers");
  return doubts.map((message) => ({ code: "grant_call", message }));
}
