import { resolveChainId } from "@clavion/chain";
import { windowMs } from "@clavion/policy";
import { ClavionError } from "@clavion/types/internal";
import {
  type GrantRequest,
  grantedCallOf,
  grantInputSchema,
  isInDollars,
  windowSchema,
} from "@clavion/types/internal/api/grants";

type Single = "client" | "wallet" | "chain" | "asset" | "maxSlippageBps" | "perTransaction" | "rate" | "feeLimit";
type Repeated = "action" | "to" | "spender" | "buy" | "call" | "address" | "domain" | "limit";
type Rest = "maxPriceImpactBps" | "maxFeePerGas" | "maxPriorityFeePerGas" | "validFrom" | "validUntil" | "onExceed";
export type GrantFlags = Partial<Record<Single | Rest | "in", string> & Record<Repeated, string[]>>;

const PARTIES = ["client", "wallet", "chain"] as const;
const BUDGET = ["asset", "limit"] as const;
const FLAG_OF: Readonly<Record<string, string>> = {
  actions: "action",
  recipients: "to",
  spenders: "spender",
  domains: "domain",
  assetsOut: "buy",
  calls: "call",
  addresses: "address",
  limits: "limit",
  assets: "in",
  chainIds: "chain",
};

function flagOf(field: string): string {
  return `--${FLAG_OF[field] ?? field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** `200/24h`, or `200` for the grant's lifetime. */
function limitOf(text: string): { amount: string; window?: string } {
  const slash = text.indexOf("/");
  return slash < 0 ? { amount: text } : { amount: text.slice(0, slash), window: text.slice(slash + 1) };
}

/** What isn't digits is passed on as it is, for the schema to refuse. */
function wholeNumber(text: string | undefined): number | string | undefined {
  return text !== undefined && /^\d+$/.test(text) ? Number(text) : text;
}

/** A time, or a length of time from now. */
function timeOf(text: string | undefined): string | undefined {
  const length = windowSchema.safeParse(text);
  return length.success ? new Date(Date.now() + windowMs(length.data)).toISOString() : text;
}

/** Only a grant in dollars has several chains and assets. */
function scopeOf(asset: string, chain: string, spent: string | undefined): Partial<GrantRequest> {
  const chainIds = chain.split(",").map(resolveChainId);
  if (isInDollars({ asset })) {
    if (spent !== undefined) return { chainIds, assets: spent.split(",").map((name) => name.trim()) };
    throw new ClavionError("bad_request", "With --asset USD, say what may be spent, as in: --in ETH,USDC");
  }
  if (chainIds.length === 1 && spent === undefined) return { chainId: chainIds[0] };
  throw new ClavionError("bad_request", "--in, and more than one --chain, go only with --asset USD.");
}

export function grantFromFlags(flags: GrantFlags): GrantRequest {
  const signsIn = flags.domain !== undefined || flags.action?.includes("sign_in");
  const required = signsIn ? PARTIES : [...PARTIES, ...BUDGET];
  const missing = required.filter((name) => flags[name] === undefined).map((name) => `--${name}`);
  if (missing.length > 0) {
    const example = "clavion grant add --client payroll --wallet main --chain base --asset USDC --limit 200/24h";
    throw new ClavionError("bad_request", `Give --file, or also ${missing.join(", ")}. For example:\n  ${example}`);
  }
  const {
    chain = "",
    in: spent,
    action,
    to,
    spender,
    domain,
    buy,
    call,
    address,
    limit,
    rate,
    feeLimit,
    maxSlippageBps,
    maxPriceImpactBps,
    validFrom,
    validUntil,
    ...same
  } = flags;
  const implied = Object.entries({ transfer: to, approve: spender, swap: buy, call, sign_in: domain }).flatMap(
    ([name, given]) => (given ? [name] : []),
  );
  const parsed = grantInputSchema.safeParse({
    ...same,
    ...scopeOf(flags.asset ?? "", chain, spent),
    actions: action ?? (implied.length > 0 ? implied : undefined),
    recipients: to,
    spenders: spender,
    domains: domain,
    assetsOut: buy,
    calls: call?.map(grantedCallOf),
    addresses: address,
    maxSlippageBps: wholeNumber(maxSlippageBps),
    maxPriceImpactBps: wholeNumber(maxPriceImpactBps),
    limits: limit?.map(limitOf),
    rate: rate === undefined ? rate : { count: wholeNumber(limitOf(rate).amount), window: limitOf(rate).window },
    feeLimit: feeLimit === undefined ? feeLimit : limitOf(feeLimit),
    validFrom: timeOf(validFrom),
    validUntil: timeOf(validUntil),
  });
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) => `${flagOf(String(path[0]))}: ${message}`);
  throw new ClavionError("bad_request", problems.join("\n"));
}
