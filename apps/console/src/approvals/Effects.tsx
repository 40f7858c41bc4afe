import {
  type AllowanceChange,
  type BalanceDiff,
  coinOf,
  meansUnlimited,
  priceImpactText,
  type Summary,
  wasSimulated,
  withWorth,
  worthText,
} from "@clavion/types/internal";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";
import { units, walletName } from "../ui/format.js";
import { Rounded } from "../ui/Rounded.js";
import { Bullets, Hex, Name, Prose } from "../ui/Text.js";
import { Calls } from "./Calls.js";
import { Steps } from "./Steps.js";

const SIMULATIONS = {
  eth_simulateV1: "Simulated in full on the chain's state when it was asked.",
  eth_call: "This provider can't simulate in full. The call succeeds, but these changes are estimated.",
};

function Change({ name, figure, children }: { name: ReactNode; figure: ReactNode; children?: ReactNode }): ReactNode {
  return (
    <li className="change figure">
      <span>{name}</span>
      <strong>{figure}</strong>
      {children && <span className="muted small">{children}</span>}
    </li>
  );
}

function BalanceChange({ diff }: { diff: BalanceDiff }): ReactNode {
  const { symbol, decimals, delta } = diff;
  const gain = !delta.startsWith("-");
  const figure = (
    <span className={gain ? "gain" : undefined}>
      {gain ? "+" : "−"}
      {units(delta.replace(/^[-+]/, ""), decimals)} <Name text={symbol} />
    </span>
  );
  return (
    <Change name={gain ? "Comes in" : "Goes out"} figure={figure}>
      Balance <Rounded amount={units(diff.before, decimals)} direction="down" /> →{" "}
      <Rounded amount={units(diff.after, decimals)} direction="down" />
    </Change>
  );
}

function AllowanceRow({ change, asked }: { change: AllowanceChange; asked?: string }): ReactNode {
  const shown = (amount: string): string =>
    meansUnlimited(BigInt(amount)) ? "Unlimited" : units(amount, change.decimals);
  const figure = (
    <>
      {shown(change.after)} <Name text={change.symbol} />
    </>
  );
  return (
    <Change name="Allowance" figure={figure}>
      <Prose text={`Was ${shown(change.before)}${change.spender === asked ? "" : `, for ${change.spender}`}`} />
    </Change>
  );
}

function NetworkFee({ summary }: { summary: Summary }): ReactNode {
  const coin = coinOf(summary.chainId).symbol;
  return (
    <Change name="Network fee" figure={withWorth(`${summary.gasEstimateEth} ${coin}`, summary.usd?.fee, "up")}>
      At most {withWorth(`${summary.maxFeeEth} ${coin}`, summary.usd?.maxFee, "up")}, if it must be sped up
    </Change>
  );
}

function Changes({ summary }: { summary: Summary }): ReactNode {
  const { asset, recipientReceives } = summary;
  const impact = priceImpactText(summary);
  const worth = worthText(summary);
  return (
    <ul className="changes">
      {summary.balanceDiffs.map((diff) => (
        <BalanceChange key={diff.asset} diff={diff} />
      ))}
      {summary.allowanceChanges.map((change) => (
        <AllowanceRow key={change.token + change.spender} change={change} asked={summary.spender} />
      ))}
      {recipientReceives !== undefined && recipientReceives !== summary.amount && (
        <Change
          name="The recipient gets"
          figure={
            <>
              {units(recipientReceives, asset.decimals)} <Name text={asset.symbol} />
            </>
          }
        />
      )}
      {worth && (
        <Change name="Worth" figure={worth}>
          Approximate, by Chainlink's prices
        </Change>
      )}
      {impact && (
        <Change name="Price impact" figure={impact}>
          Lost against the market price, beside the pool's fee
        </Change>
      )}
      {summary.action === "sign_in" && <li className="change muted">Nothing on the chain</li>}
      {!summary.purchase && !summary.message && <NetworkFee summary={summary} />}
    </ul>
  );
}

function changesHeading({ purchase, message }: Summary): string {
  if (purchase) return "What changes if the seller collects it";
  return message ? "What changes once it is used" : "What changes";
}

export function Effects({ summary }: { summary: Summary }): ReactNode {
  const tokens = [summary.asset, summary.assetOut].filter((token) => token !== undefined);
  return (
    <div className="columns effects">
      <div className="stack tight">
        {summary.calls && <Calls summary={summary} />}
        {summary.steps && !summary.calls && (
          <>
            <h3>In {summary.steps.length} transactions, each sent once the one before has succeeded</h3>
            <Steps steps={summary.steps} />
          </>
        )}
        <h3>{changesHeading(summary)}</h3>
        <Changes summary={summary} />
        {summary.otherChanges && summary.otherChanges.length > 0 && <Bullets items={summary.otherChanges} />}
      </div>
      <div className="stack">
        <div className="stack tight">
          <h3>From</h3>
          <p className="party">
            <strong>
              <Name text={walletName(summary.wallet)} />
            </strong>
            <Hex value={summary.wallet.address} />
          </p>
        </div>
        {tokens
          .filter((token) => !token.listed)
          .map((token) => (
            <p key={token.asset} className="party">
              <strong className="cluster">
                <Name text={token.symbol} /> <Badge tone="warning">Unlisted token</Badge>
              </strong>
              <Hex value={token.asset} />
            </p>
          ))}
        {wasSimulated(summary) && <p className="muted small">{SIMULATIONS[summary.simulation]}</p>}
      </div>
    </div>
  );
}
