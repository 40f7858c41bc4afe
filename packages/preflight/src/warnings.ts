import { type Finding, type Outlay, ownSymbol, type TokenFacts } from "@clavion/types/internal";
import { roundingOf, showAmount } from "./amounts.js";
import type { Observed, ObservedAuthorization, ObservedMessage } from "./observed.js";
import { imitatedBy } from "./symbols.js";

export function borrowedSymbol(token: TokenFacts | undefined, chainId: number): Finding[] {
  if (!token) return [];
  const real = imitatedBy(token, chainId);
  if (!real) return [];
  const which = real.asset === "ETH" ? "the chain's own coin" : real.asset;
  const message = `Token ${token.asset} borrows the symbol "${ownSymbol(token)}": it is not the real ${real.symbol}, which is ${which}`;
  return [{ code: "borrowed_symbol", message }];
}

/** What a person should know of the chain's answers before deciding. */
export function warningsFor(
  chainId: number,
  observed: Observed | ObservedAuthorization | ObservedMessage,
  { amount, recipient }: Pick<Outlay, "amount" | "recipient">,
): Finding[] {
  const { asset, assetOut, recipientReceives, simulation } = observed;
  const attribution = observed.signs === "transaction" ? observed.built.attribution : undefined;
  const warnings = [asset, assetOut].flatMap((token) => borrowedSymbol(token, chainId));
  const warn = (code: Finding["code"], message: string): void => {
    warnings.push({ code, message });
  };

  for (const surprise of observed.surprises) warn("unexpected_loss", surprise);
  if (recipientReceives !== undefined && recipientReceives < amount - roundingOf(amount)) {
    const arrives = showAmount(recipientReceives, asset);
    warn("less_arrives", `Only ${arrives} of the ${showAmount(amount, asset)} sent reaches the recipient`);
  }
  if (observed.recipientHasCode) {
    warn("recipient_has_code", `The recipient ${recipient} is a contract or a smart account`);
  }
  if (attribution) {
    warn(
      "builder_code",
      `The program has added an ERC-8021 builder code, "${attribution.codes}". It doesn't change the call`,
    );
  }
  if (observed.signs === "transaction" && observed.fees.maxFeePerGas < observed.fees.baseFeePerGas) {
    warn("below_base_fee", "maxFeePerGas is below the base fee, so this waits until fees fall");
  }
  if (simulation.success && simulation.inferred) {
    warn(
      "effects_inferred",
      "The effects are inferred, not measured: the RPC provider has neither eth_simulateV1 nor state overrides",
    );
  }
  return warnings;
}
