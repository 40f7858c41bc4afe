import { addressSchema, coinOf, inertText, type Summary, writeAmountOf } from "@clavion/types/internal";
import {
  type GrantAction,
  type GrantInput,
  grantedCallOf,
  grantInputSchema,
  onlySignsIn,
  paysFees,
} from "@clavion/types/internal/api/grants";

export const ACTIONS: Record<GrantAction, string> = {
  transfer: "Send",
  approve: "Give allowances",
  swap: "Swap",
  call: "Call contracts",
  x402: "Buy API calls (x402)",
  permit: "Sign permits",
  eip3009: "Sign EIP-3009 payments",
  sign_in: "Sign in to sites",
};

export interface LimitDraft {
  readonly key: number;
  readonly amount: string;
  /** Empty for the grant's lifetime. */
  readonly window: string;
}

const BLANK = {
  client: "",
  wallet: "",
  chainId: "",
  asset: "",
  recipients: "",
  spenders: "",
  domains: "",
  assetsOut: "",
  calls: "",
  addresses: "",
  slippagePercent: "1",
  impactPercent: "",
  perTransaction: "",
  rateCount: "",
  rateWindow: "1h",
  feeAmount: "",
  feeWindow: "24h",
  maxFeeGwei: "",
  maxTipGwei: "",
  validFrom: "",
  validUntil: "",
};

/** What shares a budget in dollars. */
export interface Dollars {
  readonly chainIds: string[];
  readonly symbols: string[];
  readonly others: string;
}

/** The form's fields, as typed. */
export type Draft = typeof BLANK & {
  actions: GrantAction[];
  limits: LimitDraft[];
  dollars?: Dollars | undefined;
  onExceed: "deny" | "ask";
};

function isGrantAction(name: string | null): name is GrantAction {
  return name !== null && Object.hasOwn(ACTIONS, name);
}

function grantActionOf({ action, assetOut }: Summary): GrantAction {
  if (isGrantAction(action)) return action;
  return assetOut ? "swap" : "transfer";
}

/** Addresses among the arguments are left for the operator to list. */
function callLinesOf({ calls = [] }: Summary): string {
  const lines = calls.flatMap(({ to, grantable }) => (grantable ? [`${to} ${grantable}`] : []));
  return [...new Set(lines)].join("\n");
}

/** Whether a grant could cover more of the same. */
export function hasSimilar(summary: Summary): boolean {
  return summary.action !== "call" || callLinesOf(summary) !== "";
}

/** The form for more of the same: this client, wallet, asset and counterparty, and this much in a day. */
export function similarGrantPath(summary: Summary): string {
  const { asset, assetOut, recipient, spender } = summary;
  const kind = grantActionOf(summary);
  const amount = writeAmountOf(asset, BigInt(summary.amount));
  const rules = {
    transfer: { recipients: recipient ?? "" },
    // The seller sets the price, so it stays capped when the day's budget is raised.
    x402: { recipients: recipient ?? "", perTransaction: amount },
    call: { calls: callLinesOf(summary) },
    approve: { spenders: spender ?? "" },
    permit: { spenders: spender ?? "" },
    eip3009: { recipients: recipient ?? "" },
    sign_in: { domains: summary.message?.domain ?? "" },
    swap: { assetsOut: (assetOut?.listed ? assetOut.symbol : assetOut?.asset) ?? "" },
  }[kind];
  const query = new URLSearchParams({
    client: summary.client.id,
    wallet: summary.wallet.id,
    chainId: String(summary.chainId),
    asset: asset.asset,
    action: kind,
    amount,
  });
  for (const [name, value] of Object.entries(rules)) query.set(name, value);
  return `/grants/new?${query}`;
}

const PREFILLED = [
  "client",
  "wallet",
  "chainId",
  "asset",
  "recipients",
  "spenders",
  "domains",
  "assetsOut",
  "calls",
  "perTransaction",
] as const;

export function draftFrom(search: string): Draft {
  const query = new URLSearchParams(search);
  const action = query.get("action");
  return {
    ...BLANK,
    ...Object.fromEntries(PREFILLED.map((name) => [name, query.get(name) ?? ""])),
    actions: [isGrantAction(action) ? action : "transfer"],
    limits: [{ key: 0, amount: query.get("amount") ?? "", window: "24h" }],
    // A grant that grew from an approval leaves everything beyond it as it was: a person is asked.
    onExceed: action ? "ask" : "deny",
  };
}

function listIn(text: string): string[] | undefined {
  const items = text.split(/[\s,;]+/).filter(Boolean);
  return items.length > 0 ? items : undefined;
}

function callsIn(text: string): GrantInput["calls"] {
  const lines = text.split("\n").filter((line) => line.trim());
  return lines.length > 0 ? lines.map(grantedCallOf) : undefined;
}

/** A time that can't be read is passed on, so that it is refused rather than dropped. */
function instant(local: string): string | undefined {
  return local ? (new Date(local).toJSON() ?? local) : undefined;
}

function feeRulesOf(draft: Draft): Pick<GrantInput, "feeLimit" | "maxFeePerGas" | "maxPriorityFeePerGas"> {
  if (!paysFees(draft)) return {};
  const gwei = (text: string): string | undefined => (text.trim() ? `${text.trim()} gwei` : undefined);
  return {
    feeLimit: draft.feeAmount.trim() ? { amount: draft.feeAmount, window: draft.feeWindow || undefined } : undefined,
    maxFeePerGas: gwei(draft.maxFeeGwei),
    maxPriorityFeePerGas: gwei(draft.maxTipGwei),
  };
}

function inDollars({ chainIds, symbols, others }: Dollars): Partial<GrantInput> {
  const assets = [...symbols, ...(listIn(others) ?? [])];
  return { asset: "USD", assets, chainId: undefined, chainIds: chainIds.map(Number) };
}

function inputOf(draft: Draft): GrantInput {
  const does = (action: GrantAction): boolean => draft.actions.includes(action);
  const input: GrantInput = {
    client: draft.client,
    wallet: draft.wallet,
    chainId: Number(draft.chainId),
    asset: draft.asset === "ETH" ? coinOf(Number(draft.chainId)).symbol : draft.asset.trim(),
    actions: draft.actions,
    recipients: does("transfer") || does("x402") || does("eip3009") ? listIn(draft.recipients) : undefined,
    spenders: does("approve") || does("permit") ? listIn(draft.spenders) : undefined,
    domains: does("sign_in") ? listIn(draft.domains) : undefined,
    assetsOut: does("swap") ? listIn(draft.assetsOut) : undefined,
    maxSlippageBps: does("swap") ? Math.round(Number(draft.slippagePercent || "1") * 100) : undefined,
    maxPriceImpactBps:
      does("swap") && draft.impactPercent.trim() ? Math.round(Number(draft.impactPercent) * 100) : undefined,
    calls: does("call") ? callsIn(draft.calls) : undefined,
    addresses: does("call") ? listIn(draft.addresses) : undefined,
    perTransaction: draft.perTransaction.trim() || undefined,
    limits: draft.limits.map(({ amount, window }) => ({ amount, window: window || undefined })),
    rate: draft.rateCount.trim()
      ? { count: Number(draft.rateCount), window: draft.rateWindow || undefined }
      : undefined,
    ...feeRulesOf(draft),
    validFrom: instant(draft.validFrom),
    validUntil: instant(draft.validUntil),
    onExceed: draft.onExceed,
  };
  if (onlySignsIn(draft)) return { ...input, asset: undefined, limits: undefined, perTransaction: undefined };
  return draft.dollars ? { ...input, ...inDollars(draft.dollars) } : input;
}

/** By the path of the grant's field, such as `limits.0.amount`. */
export type Problems = Partial<Record<string, string>>;

interface CheckedDraft {
  /** Present once nothing is missing or wrong. */
  input?: GrantInput;
  missing: string[];
  problems: Problems;
}

const PLAIN_PROBLEMS: Problems = {
  "rate.count": "Give a whole number, 1 or more.",
  maxSlippageBps: "Give a percentage from 0 to 100.",
  maxPriceImpactBps: "Give a percentage from 0 to 100.",
  maxFeePerGas: "Give a plain number, such as 50.",
  maxPriorityFeePerGas: "Give a plain number, such as 2.",
};

export function checkDraft(draft: Draft): CheckedDraft {
  const input = inputOf(draft);
  const needs = {
    "a client": draft.client,
    "a wallet": draft.wallet,
    "a chain": input.chainIds ? input.chainIds.length > 0 : draft.chainId,
    "a token": input.assets ? input.assets.length > 0 : input.asset || onlySignsIn(draft),
    "an action": draft.actions.length > 0,
    "a spender": input.spenders || !draft.actions.some((action) => action === "approve" || action === "permit"),
    "a domain": input.domains || !draft.actions.includes("sign_in"),
    "a token to buy": input.assetsOut || !draft.actions.includes("swap"),
    "a function to call": input.calls || !draft.actions.includes("call"),
    "an amount": onlySignsIn(draft) || draft.limits.every(({ amount }) => amount.trim()),
  };
  const missing = Object.entries(needs).flatMap(([what, given]) => (given ? [] : [what]));

  const problems: Problems = {};
  const parsed = grantInputSchema.safeParse(input, { reportInput: true });
  for (const { path, message, input: typed } of parsed.error?.issues ?? []) {
    const [field, index] = path;
    if (field === "calls") {
      problems.calls ??= "Give a contract's address and then its function on each line, for 50 functions at most.";
    } else if (field === "recipients" || field === "spenders" || field === "addresses" || field === "domains") {
      const address = typeof index === "number" ? `“${inertText(input[field]?.[index] ?? "", 50)}”` : "The list";
      problems[field] ??= `${address} ${message}.`;
    } else if (typed !== "" && field !== "chainId" && field !== "actions") {
      problems[path.join(".")] ??= PLAIN_PROBLEMS[path.join(".")] ?? message;
    }
  }
  const isAddress = input.asset && !input.assets && draft.asset !== "ETH";
  const token = isAddress ? addressSchema.safeParse(input.asset).error : undefined;
  if (token) problems.asset = `This ${token.issues[0]?.message}.`;
  return { input: parsed.success && !token && missing.length === 0 ? input : undefined, missing, problems };
}
