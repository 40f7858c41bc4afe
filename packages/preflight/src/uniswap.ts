import { type Chain, chainFacts, isRefusal, wrappedCoinOf } from "@clavion/chain";
import type { AssetKey, SwapOrder, SwapRoute } from "@clavion/types/internal";
import { type Address, ClavionError, toAddress } from "@clavion/types/internal";
import * as AbiFunction from "ox/AbiFunction";
import { firstWord, quoter, wordOf } from "./abi.js";

export const FEE_TIERS: readonly number[] = [100, 500, 3000, 10_000];

// Where a swap stops when it has used up a pool: one inside TickMath's MIN_SQRT_RATIO and MAX_SQRT_RATIO.
const DRY_PRICES = [4295128740n, 1461446703485210103287273052203988822378723970341n];

interface Deployment {
  readonly router: Address;
  readonly quoter: Address;
}

function deployment(swapRouter02: string, quoterV2: string): Deployment {
  return { router: toAddress(swapRouter02), quoter: toAddress(quoterV2) };
}

// From the v3 deployment pages of docs.uniswap.org.
const ORIGINAL = deployment("0x68b3465833fb72A70ecDF485E0e4C7bD8665Fc45", "0x61fFE014bA17989E743c5F6cB21bF9697530B21e");
const DEPLOYMENTS: Readonly<Record<number, Deployment>> = {
  1: ORIGINAL,
  10: ORIGINAL,
  137: ORIGINAL,
  8453: deployment("0x2626664c2603336E57B271c5C0b26F421741e481", "0x3d4e44Eb1374240CE5F1B871ab261CD16335B76a"),
  42161: ORIGINAL,
  84532: deployment("0x94cC0AaC535CCDB3C01d6787D6413C739ae12bc4", "0xC5290058841028F1614F3A6F0F5816cAd0df5E27"),
  11155111: deployment("0x3bFA4769FB09eefC5a80d6E87c3B9C650f7Ae48E", "0xEd1f6473345F45b75F8179591dd5bA1888cf2FB3"),
};

export interface Quote extends SwapRoute {
  readonly amountIn: bigint;
  readonly amountOut: bigint;
  /** A pool runs dry before it has taken all that it is offered. */
  readonly partial: boolean;
}

export function findDeployment(chainId: number): Deployment | undefined {
  return DEPLOYMENTS[chainId];
}

export function deploymentOn(chainId: number): Deployment {
  const known = DEPLOYMENTS[chainId];
  if (known) return known;
  const chains = Object.keys(DEPLOYMENTS).join(", ");
  throw new ClavionError(
    "bad_request",
    `No swap router is known on ${chainFacts(chainId).name}. Swaps work on chains ${chains}.`,
  );
}

/** Uniswap's SwapRouter02 on that chain. Throws `bad_request` where none is known. */
export function routerOf(chainId: number): Address {
  return deploymentOn(chainId).router;
}

export function assertRouter(router: Address, chainId: number): void {
  const known = routerOf(chainId);
  if (router === known) return;
  const chain = chainFacts(chainId).name;
  throw new ClavionError("bad_request", `Unknown router ${router}. On ${chain}, use Uniswap's SwapRouter02, ${known}.`);
}

/** The token that stands for an asset in a pool. */
export function poolToken(chainId: number, asset: AssetKey): Address {
  const token = asset === "ETH" ? wrappedCoinOf(chainId)?.asset : asset;
  if (token) return token;
  throw new ClavionError("bad_request", `No wrapped coin is known on ${chainFacts(chainId).name}.`);
}

export function assertWrapsCoin(token: Address, chainId: number): void {
  if (token === poolToken(chainId, "ETH")) return;
  throw new ClavionError("bad_request", `${token} is not the wrapped coin of ${chainFacts(chainId).name}.`);
}

/** From a pool's price after a swap. */
export function ranDry(sqrtPriceX96: bigint): boolean {
  return DRY_PRICES.includes(sqrtPriceX96);
}

/** The routers and quoters of every chain. */
export const SWAP_CONTRACTS: readonly Address[] = Object.values(DEPLOYMENTS).flatMap(({ router, quoter }) => [
  router,
  quoter,
]);

export function assertTradable({ tokenIn, tokenOut, amount }: SwapOrder): void {
  if (tokenIn === tokenOut) {
    throw new ClavionError("bad_request", `A swap needs two different tokens, but both sides are ${tokenIn}.`);
  }
  // SwapRouter02 reads 0 as "sell whatever the router itself holds".
  if (amount === 0n) throw new ClavionError("bad_request", "A swap's amount must be above 0.");
}

/** The other side of the trade, and the pool's price after it. Undefined where the pool is missing or can't trade. */
export async function askQuoter(
  chain: Chain,
  order: SwapOrder,
  feeTier: number,
): Promise<{ other: bigint; sqrtPriceX96: bigint } | undefined> {
  const pair = { tokenIn: poolToken(chain.id, order.tokenIn), tokenOut: poolToken(chain.id, order.tokenOut) };
  const data = AbiFunction.encodeData(quoter[order.exact], [
    { ...pair, amount: order.amount, fee: feeTier, priceLimit: 0n },
  ]);
  try {
    const output = await chain.request("eth_call", [{ to: deploymentOn(chain.id).quoter, data }, "latest"]);
    const [other, sqrtPriceX96] = [firstWord(output), wordOf(output, 1)];
    return other === undefined || sqrtPriceX96 === undefined ? undefined : { other, sqrtPriceX96 };
  } catch (error) {
    if (isRefusal(error, "reverted")) return undefined;
    throw error;
  }
}

export async function quoteTier(chain: Chain, order: SwapOrder, feeTier: number): Promise<Quote | undefined> {
  const answer = await askQuoter(chain, order, feeTier);
  if (!answer?.other) return undefined;
  // The quoter itself refuses an exact output that it can't fill.
  if (order.exact === "out") return { feeTier, amountIn: answer.other, amountOut: order.amount, partial: false };
  return {
    feeTier,
    amountIn: order.amount,
    amountOut: answer.other,
    partial: ranDry(answer.sqrtPriceX96),
  };
}

/** Those that fill the whole order first, and of them the best first. Equal ones keep their order. */
export function bestFirst(quotes: readonly (Quote | undefined)[]): Quote[] {
  return quotes
    .filter((quote) => quote !== undefined)
    .sort(
      (a, b) => Number(a.partial) - Number(b.partial) || Number(a.amountIn - b.amountIn + (b.amountOut - a.amountOut)),
    );
}

/** A quote from each fee tier that can trade, the best first. */
export async function quoteTiers(chain: Chain, order: SwapOrder): Promise<Quote[]> {
  return bestFirst(await Promise.all(FEE_TIERS.map((feeTier) => quoteTier(chain, order, feeTier))));
}

export function noPoolReason(chain: Chain, { tokenIn, tokenOut }: SwapOrder): string {
  return `No Uniswap v3 pool on ${chain.name} can trade this amount of ${tokenIn} for ${tokenOut}, and a partial fill is refused. Check both addresses, or try another amount.`;
}
