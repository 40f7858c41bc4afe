import type { Action, Address, AssetKey } from "@clavion/types/internal";
import type { GrantAction } from "@clavion/types/internal/api/grants";

/** What an action puts at stake. */
export interface Outlay {
  readonly kind: GrantAction;
  readonly asset: AssetKey;
  /** The most of `asset` that can leave the wallet, in base units. */
  readonly amount: bigint;
  /** The recipient, the spender or the router. */
  readonly counterparty: Address;
  readonly assetOut?: Address;
}

export function outlayOf(action: Action): Outlay {
  switch (action.type) {
    case "transfer_native":
      return { kind: "transfer", asset: "ETH", amount: BigInt(action.amount), counterparty: action.to };
    case "transfer":
      return { kind: "transfer", asset: action.asset.address, amount: BigInt(action.amount), counterparty: action.to };
    case "approve":
      return {
        kind: "approve",
        asset: action.asset.address,
        amount: BigInt(action.amount),
        counterparty: action.spender,
      };
    case "swap_exact_in":
    case "swap_exact_out":
      return {
        kind: "swap",
        asset: action.assetIn.address,
        amount: BigInt(action.type === "swap_exact_in" ? action.amountIn : action.maxAmountIn),
        counterparty: action.router,
        assetOut: action.assetOut.address,
      };
  }
}
