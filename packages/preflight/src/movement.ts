import type { Action, Address, AssetKey } from "@clavion/types/internal";

export interface SwapOrder {
  readonly tokenIn: Address;
  readonly tokenOut: Address;
  /** The side that `amount` fixes. */
  readonly exact: "in" | "out";
  readonly amount: bigint;
}

/** What the five actions have in common. */
export interface Movement {
  /** What is paid, allowed or sold. */
  readonly asset: AssetKey;
  /** The most of it that can leave. */
  readonly amount: bigint;
  readonly recipient?: Address;
  /** Who draws on an allowance: the one approved, or a swap's router. */
  readonly spender?: Address;
  readonly swap?: SwapOrder & { readonly leastOut: bigint };
}

export function movementOf(action: Action): Movement {
  switch (action.type) {
    case "transfer_native":
      return { asset: "ETH", amount: BigInt(action.amount), recipient: action.to };
    case "transfer":
      return { asset: action.asset.address, amount: BigInt(action.amount), recipient: action.to };
    case "approve":
      return { asset: action.asset.address, amount: BigInt(action.amount), spender: action.spender };
    default: {
      const exactIn = action.type === "swap_exact_in";
      const mostIn = BigInt(exactIn ? action.amountIn : action.maxAmountIn);
      const leastOut = BigInt(exactIn ? action.minAmountOut : action.amountOut);
      const tokens = { tokenIn: action.assetIn.address, tokenOut: action.assetOut.address };
      return {
        asset: tokens.tokenIn,
        amount: mostIn,
        spender: action.router,
        swap: { ...tokens, exact: exactIn ? "in" : "out", amount: exactIn ? mostIn : leastOut, leastOut },
      };
    }
  }
}

/** Libraries spell "no limit" as the largest uint256, uint160 or uint128. No real amount comes near any of them. */
export function isUnlimited(allowance: bigint): boolean {
  return allowance >= 2n ** 128n - 1n;
}

/** Tokens that keep balances as shares, such as stETH, miss an amount by a unit or two. */
export function roundingOf(amount: bigint): bigint {
  return amount >= 10n ** 9n || amount <= -(10n ** 9n) ? 2n : 0n;
}
