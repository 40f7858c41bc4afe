import {
  coinOf,
  defaultFeesOn,
  ETHER_FEES,
  formatAmount,
  type GrantId,
  ownSymbol,
  type TokenFacts,
} from "@clavion/types/internal";
import { countedBy, type GrantPreview, onlySignsIn, paysFees } from "@clavion/types/internal/api/grants";
import type { Policy } from "@clavion/types/internal/api/policy";
import { type Meter, remaining, windowMs } from "../budgets/meters.js";
import { NOTHING, smaller } from "../budgets/tally.js";
import { capsOn, hasOwnCap } from "../chain-caps.js";
import { GWEI, quantity, unitOf, utc } from "../wording.js";
import { namesAcross } from "./dollar-words.js";
import { grantBudgets } from "./grant.js";
import type { GrantTerms } from "./terms.js";

type Names = Pick<GrantPreview, "client" | "wallet" | "chainName">;

const MAX_NAMED = 5;

function listed(items: readonly string[], joiner: "and" | "or"): string {
  const shown =
    items.length > MAX_NAMED ? [...items.slice(0, MAX_NAMED - 1), `${items.length - MAX_NAMED + 1} others`] : items;
  return shown.length > 1 ? `${shown.slice(0, -1).join(", ")} ${joiner} ${shown.at(-1)}` : (shown[0] ?? "");
}

/** Any token can borrow a symbol, so one that is not on the built-in list is shown with its address. */
function tokenName(token: TokenFacts): string {
  return token.listed ? token.symbol : `${ownSymbol(token)} (${token.asset})`;
}

function callsDeed({ asset, calls = [], addresses = [] }: GrantTerms): string {
  const functions = calls.map((call) => `${call.function} of ${call.to}`);
  const named = listed(["the wallet", ...(asset.asset === "ETH" ? [] : ["that token"]), ...addresses], "or");
  return `spend ${tokenName(asset)} by calling ${listed(functions, "or")} (naming no address but ${named})`;
}

function sentenceOf(terms: GrantTerms, { client, wallet, chainName }: Names): string {
  const { asset, perTransaction, rate, feeLimit, maxFeePerGas, maxPriorityFeePerGas, validFrom, validUntil } = terms;
  const { covers } = terms;
  const name = covers ? listed(namesAcross(covers, "assets", tokenName), "or") : tokenName(asset);
  const bought = covers ? namesAcross(covers, "assetsOut", tokenName) : (terms.assetsOut ?? []).map(tokenName);
  const impact =
    terms.maxPriceImpactBps === undefined ? "" : ` at a price impact of up to ${terms.maxPriceImpactBps / 100}%`;
  const allowance = terms.givesAllowances ? " (allowing the router just what each swap takes)" : "";
  const deeds = {
    transfer: `send ${name} to ${terms.recipients ? listed(terms.recipients, "or") : "anyone"}`,
    x402: `buy API calls with ${name} over x402 at ${terms.recipients ? listed(terms.recipients, "or") : "any seller"}`,
    call: callsDeed(terms),
    approve: `let ${listed(terms.spenders ?? [], "or")} spend ${name}`,
    permit: `sign permits that let ${listed(terms.spenders ?? [], "or")} spend ${name}`,
    eip3009: `sign EIP-3009 payments of ${name} to ${terms.recipients ? listed(terms.recipients, "or") : "anyone"}`,
    sign_in: `sign in to ${listed(terms.domains ?? [], "or")}`,
    swap: `swap ${name} for ${listed(bought, "or")} within ${Number(terms.maxSlippageBps) / 100}% of the quote${impact}${allowance}`,
  };
  const span = (window: string | undefined): string => (window ? `in any ${window}` : "in all");
  const limits = [
    perTransaction && `${quantity(perTransaction, asset)} at a time`,
    ...terms.limits.map(({ amount, window }) => `${quantity(amount, asset)} ${span(window)}`),
    rate && `${quantity(BigInt(rate.count), unitOf("count", terms))} ${span(rate.window)}`,
  ];
  const fees = [
    `${quantity(feeLimit.amount, coinOf(terms.chainId))} ${span(feeLimit.window)}`,
    maxFeePerGas && `${quantity(maxFeePerGas, GWEI)} per gas`,
    maxPriorityFeePerGas && `a tip of ${quantity(maxPriorityFeePerGas, GWEI)}`,
  ];
  const from = validFrom === undefined ? "" : `from ${utc(validFrom)} `;
  const place = `${wallet.label ? `${wallet.label} (${wallet.address})` : wallet.address} on ${chainName}`;
  const bounds = limits.filter(Boolean).join(", ");
  return [
    `${client.name} may ${terms.actions.map((action) => deeds[action]).join(", and ")}`,
    `${onlySignsIn(terms) ? "as" : "from"} ${place} without asking${bounds ? `: up to ${bounds}` : ""}.`,
    ...(covers
      ? ["That is one budget for all of these, at Chainlink's prices; without a fresh price, a person is asked."]
      : []),
    paysFees(terms)
      ? `Fees may reach ${fees.filter(Boolean).join(", ")}.`
      : `${countedBy(terms) === "purchase" ? "Purchases" : "Signatures"} cost no fee.`,
    `It holds ${from}until ${validUntil === undefined ? "revoked" : utc(validUntil)}.`,
    terms.onExceed === "ask" ? "Anything beyond it needs a person." : "Anything beyond it is denied.",
  ].join(" ");
}

/** A grant in whole units and in words. Without `meters` it is shown unused. */
export function describeGrant(terms: GrantTerms, names: Names, meters?: readonly Meter[]): GrantPreview {
  const { asset, limits: _limits, rate: _rate, feeLimit: _feeLimit, ...rest } = terms;
  const all =
    meters ?? grantBudgets({ id: "" as GrantId, terms, charged: NOTHING }).map((budget) => ({ ...budget, used: 0n }));
  const shown = all.filter(({ kind }) => kind !== "fee" || paysFees(terms));
  const rooms = shown.filter(({ kind }) => kind === "amount").map(remaining);
  if (terms.perTransaction) rooms.push(BigInt(terms.perTransaction));
  const gwei = (wei: string | undefined): string | undefined => wei && `${formatAmount(BigInt(wei), 9)} gwei`;
  const iso = (time: number | undefined): string | undefined =>
    time === undefined ? time : new Date(time).toISOString();
  return {
    sentence: sentenceOf(terms, names),
    ...names,
    ...rest,
    asset,
    perTransaction: terms.perTransaction && formatAmount(BigInt(terms.perTransaction), asset.decimals),
    maxFeePerGas: gwei(terms.maxFeePerGas),
    maxPriorityFeePerGas: gwei(terms.maxPriorityFeePerGas),
    validFrom: iso(terms.validFrom),
    validUntil: iso(terms.validUntil),
    meters: shown.map((meter) => {
      const { symbol, decimals } = unitOf(meter.kind, terms);
      const whole = (amount: bigint): string => formatAmount(amount, decimals);
      const { kind, window, limit, used } = meter;
      return { kind, window, unit: symbol, limit: whole(limit), used: whole(used), remaining: whole(remaining(meter)) };
    }),
    available: formatAmount(rooms.reduce(smaller, rooms[0] ?? 0n), asset.decimals),
  };
}

/** A cap that was chosen for ether may be a few transactions' worth of a cheap coin. */
function capsMeantForEther(chainId: number, policy: Policy): string[] {
  const [caps, usual] = [capsOn(policy, chainId), defaultFeesOn(chainId)];
  if (usual === ETHER_FEES || !policy.allowedChains.includes(chainId)) return [];
  return (["maxFeePerTxWei", "maxFeePerDayWei"] as const)
    .filter((cap) => !hasOwnCap(policy, chainId, cap) && caps[cap] < BigInt(usual[cap]))
    .map(
      (cap) =>
        `The policy's ${cap} is only ${quantity(caps[cap], coinOf(chainId))} here. Set chains.${chainId}.${cap}.`,
    );
}

/** Where the policy file, which no grant overrides, is tighter than the grant. */
export function policyConflicts(terms: GrantTerms, policy: Policy): string[] {
  const off = (
    key: "tokenAllowlist" | "contractAllowlist" | "recipientAllowlist",
    addresses: readonly string[] = [],
  ): string | false => {
    const allowed = new Set<string>(policy[key]);
    const missing = allowed.size > 0 ? addresses.filter((address) => address !== "ETH" && !allowed.has(address)) : [];
    return missing.length > 0 && `The policy's ${key} leaves out ${listed(missing, "and")}.`;
  };
  const { rate, perTransaction, asset } = terms;
  const maxValue = BigInt(policy.maxValueWei);
  return [
    !policy.allowedChains.includes(terms.chainId) && `The policy's allowedChains leaves out chain ${terms.chainId}.`,
    off(
      "tokenAllowlist",
      [asset, ...(terms.assetsOut ?? [])].map((token) => token.asset),
    ),
    !policy.messages &&
      terms.actions.some((action) => action === "permit" || action === "eip3009" || action === "sign_in") &&
      'No message is signed until the policy says "messages": true.',
    ...capsMeantForEther(terms.chainId, policy),
    terms.calls !== undefined &&
      !policy.contractCalls &&
      "The policy refuses every call until its contractCalls is true.",
    off("contractAllowlist", [...(terms.spenders ?? []), ...(terms.calls ?? []).map(({ to }) => to)]),
    off("recipientAllowlist", terms.recipients),
    maxValue > 0n &&
      BigInt(perTransaction ?? 0) > maxValue &&
      `The policy's maxValueWei holds one payment to ${quantity(maxValue, asset)}.`,
    (terms.maxPriceImpactBps ?? 0) > policy.maxPriceImpactBps &&
      `The policy's maxPriceImpactBps has a person asked above a price impact of ${policy.maxPriceImpactBps / 100}%.`,
    rate !== undefined &&
      countedBy(terms) === "transaction" &&
      rate.count > policy.maxTxPerHour * Math.ceil((rate.window ? windowMs(rate.window) : Infinity) / windowMs("1h")) &&
      `The policy's maxTxPerHour holds the wallet to ${policy.maxTxPerHour} transactions an hour.`,
  ].filter((warning) => warning !== false);
}
