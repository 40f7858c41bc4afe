import {
  type Address,
  addressOn,
  ClavionError,
  defaultFeesOn,
  parseAmount,
  parseAmountOf,
  type TokenFacts,
  wrappedCoinName,
} from "@clavion/types/internal";
import {
  countedBy,
  type GrantAction,
  type GrantRequest,
  onlySignsIn,
  paysFees,
} from "@clavion/types/internal/api/grants";

const DEFAULT_SLIPPAGE_BPS = 100;

interface Limit {
  readonly amount: string;
  readonly window?: string;
}

/** What a grant in dollars may spend, and buy, on one of its chains. */
export interface Coverage {
  readonly chainId: number;
  readonly assets: TokenFacts[];
  readonly assetsOut?: TokenFacts[];
}

type OneChainRequest = GrantRequest & { readonly chainId: number };

/** A grant as it is stored: assets resolved, defaults filled in, amounts in base units, times in milliseconds. */
export interface GrantTerms {
  readonly chainId: number;
  readonly asset: TokenFacts;
  /** Of a grant in dollars, whose `asset` is USD and whose `chainId` is the first of these. */
  readonly covers?: Coverage[];
  readonly actions: GrantAction[];
  readonly recipients?: Address[];
  readonly spenders?: Address[];
  readonly domains?: string[];
  readonly assetsOut?: TokenFacts[];
  readonly maxSlippageBps?: number;
  /** Absent where the policy's alone holds. */
  readonly maxPriceImpactBps?: number;
  /** It covers the exact allowance that a swap needs first. A grant of 0.1.0 doesn't. */
  readonly givesAllowances?: true;
  /** Each function is a canonical signature. */
  readonly calls?: { to: Address; function: string }[];
  /** What a call's arguments may name, beside the wallet and the asset. */
  readonly addresses?: Address[];
  readonly perTransaction?: string;
  readonly limits: Limit[];
  readonly rate?: { readonly count: number; readonly window?: string };
  readonly feeLimit: Limit;
  readonly maxFeePerGas?: string;
  readonly maxPriorityFeePerGas?: string;
  readonly validFrom?: number;
  readonly validUntil?: number;
  readonly onExceed: "deny" | "ask";
}

export function refusal(field: string, fault: string): ClavionError {
  return new ClavionError("bad_request", `The grant's ${field} ${fault}`);
}

function baseUnits(field: string, text: string, unit: TokenFacts | number): string {
  try {
    return String(typeof unit === "number" ? parseAmount(text, unit) : parseAmountOf(unit, text));
  } catch (error) {
    throw refusal(field, `is refused. ${(error as Error).message}`);
  }
}

function gasPrice(field: string, text: string | undefined): string | undefined {
  return text && baseUnits(field, text.replace(/g?wei/i, ""), /gwei/i.test(text) ? 9 : 0);
}

/** A field that would have no effect is refused: whoever wrote it believes that it restricts something. */
function checkActions(request: OneChainRequest, asset: TokenFacts): void {
  const has = (action: GrantAction): boolean => request.actions.includes(action);
  const owners = {
    recipients: ["transfer", "x402", "eip3009"],
    spenders: ["approve", "permit"],
    domains: ["sign_in"],
    assetsOut: ["swap"],
    maxSlippageBps: ["swap"],
    maxPriceImpactBps: ["swap"],
    calls: ["call"],
    addresses: ["call"],
  } as const;
  for (const [field, actions] of Object.entries(owners)) {
    if (request[field as keyof typeof owners] !== undefined && !actions.some(has)) {
      throw refusal(
        field,
        `would have no effect without "${actions[0]}" among its actions. Add that, or leave ${field} out.`,
      );
    }
  }
  if (asset.asset === "ETH" && has("x402")) {
    throw refusal("asset", `is ${asset.symbol}, but x402 purchases are paid in a token, such as USDC.`);
  }
  if (asset.asset === "ETH" && has("eip3009")) {
    throw refusal("asset", `is ${asset.symbol}, but EIP-3009 payments are made in a token, such as USDC.`);
  }
  for (const field of ["feeLimit", "maxFeePerGas", "maxPriorityFeePerGas"] as const) {
    if (request[field] !== undefined && !paysFees(request)) {
      const what = countedBy(request) === "purchase" ? "x402 purchases" : "signed messages";
      throw refusal(field, `would have no effect, since ${what} cost the wallet no fee. Leave ${field} out.`);
    }
  }
  const allows = has("approve") || has("permit");
  if (asset.asset === "ETH" && allows) {
    throw refusal(
      "asset",
      `is ${asset.symbol}, which has no allowances. They need a token, such as ${wrappedCoinName(request.chainId)}.`,
    );
  }
  if (has("sign_in") && !request.domains) throw refusal("domains", "must name the sites that may be signed in to.");
  if (allows && !request.spenders) throw refusal("spenders", "must name who may be given an allowance.");
  if (has("call") && !request.calls)
    throw refusal("calls", "must name the contracts and functions that may be called.");
  if (has("swap") && !request.assetsOut) throw refusal("assetsOut", "must name the tokens that may be bought.");
}

/** A sign-in spends nothing, so its grant has no budget, and shares none. Every other needs one. */
function checkBudget(request: GrantRequest): void {
  const given = { asset: request.asset, limits: request.limits[0], perTransaction: request.perTransaction };
  if (onlySignsIn(request)) {
    const [field] = Object.entries(given).find(([, value]) => value !== undefined) ?? [];
    if (field) throw refusal(field, `would have no effect, since a sign-in spends nothing. Leave ${field} out.`);
    return;
  }
  if (request.actions.includes("sign_in")) {
    throw refusal("actions", 'must not mix "sign_in", which spends nothing, with others. Give it a grant of its own.');
  }
  if (given.asset === undefined) throw refusal("asset", "is missing: name what may be spent, such as USDC.");
  if (given.limits === undefined) throw refusal("limits", "must hold at least one limit.");
}

/** Checks what the schema can't, given what the chain says of the request's `asset` and `assetsOut`. */
export function resolveTerms(
  request: OneChainRequest,
  { asset, assetsOut, now }: { asset: TokenFacts; assetsOut?: TokenFacts[]; now: number },
): GrantTerms {
  checkBudget(request);
  checkActions(request, asset);
  if (assetsOut?.some((token) => token.asset === asset.asset)) {
    throw refusal("assetsOut", `must leave out ${asset.symbol}, which is what it sells.`);
  }
  const [validFrom, validUntil] = [request.validFrom, request.validUntil].map((time) =>
    time ? Date.parse(time) : undefined,
  );
  if (validUntil !== undefined && validUntil <= Math.max(now, validFrom ?? now)) {
    throw refusal("validUntil", validUntil <= now ? "is in the past." : "must be after its validFrom.");
  }
  const { feeLimit } = request;
  const addresses = (written: string[] | undefined, role: string): Address[] | undefined =>
    written && [...new Set(written.map((text) => addressOn(request.chainId, text, role)))];
  return {
    chainId: request.chainId,
    asset,
    actions: [...new Set(request.actions)],
    recipients: addresses(request.recipients, "Recipient"),
    spenders: addresses(request.spenders, "Spender"),
    domains: request.domains && [...new Set(request.domains)],
    assetsOut,
    maxSlippageBps: assetsOut && (request.maxSlippageBps ?? DEFAULT_SLIPPAGE_BPS),
    maxPriceImpactBps: request.maxPriceImpactBps,
    givesAllowances: assetsOut && asset.asset !== "ETH" ? true : undefined,
    calls: request.calls?.map((call) => ({ ...call, to: addressOn(request.chainId, call.to, "Contract") })),
    addresses: addresses(request.addresses, "Address"),
    perTransaction: request.perTransaction && baseUnits("perTransaction", request.perTransaction, asset),
    limits: request.limits.map(({ amount, window }, at) => ({
      amount: baseUnits(`limits[${at}]`, amount, asset),
      window,
    })),
    rate: request.rate,
    feeLimit: feeLimit
      ? { amount: baseUnits("feeLimit", feeLimit.amount, 18), window: feeLimit.window }
      : { amount: defaultFeesOn(request.chainId).grantFeeWei, window: "24h" },
    maxFeePerGas: gasPrice("maxFeePerGas", request.maxFeePerGas),
    maxPriorityFeePerGas: gasPrice("maxPriorityFeePerGas", request.maxPriorityFeePerGas),
    validFrom,
    validUntil,
    onExceed: request.onExceed,
  };
}
