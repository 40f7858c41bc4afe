import { type AllowanceView, ownerApi, type RightView } from "@clavion/types/internal/api/owner";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { units } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { AddressNames, Bullets, Hex, Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";

/** No event tells of a spender that draws on one. */
const REREAD_MS = 60_000;

function AllowanceRow({ allowance }: { allowance: AllowanceView }): ReactNode {
  const { wallet, token, spender, expiresAt, permitUntil, viaPermit2 } = allowance;
  const query = new URLSearchParams({
    chain: String(allowance.chainId),
    token: token.asset,
    spender: allowance.revokeSpender,
  });
  return (
    <li className="row allowance">
      <div className="row-main">
        <strong className="cluster figure">
          <span>
            {allowance.unlimited ? "Unlimited" : units(allowance.amount, token.decimals)} <Name text={token.symbol} />{" "}
            on {allowance.chainName}
          </span>
          {!token.listed && <Badge tone="warning">Unlisted token</Badge>}
        </strong>
        <span className="small">
          <AddressNames value={allowance.names}>
            <Hex value={spender} />
          </AddressNames>
        </span>
        {viaPermit2 && (
          <span className="muted small">
            Through Permit2
            {expiresAt !== undefined && (
              <>
                , until <Time at={expiresAt} />
              </>
            )}
            . Revoke takes away Permit2's own allowance.
          </span>
        )}
        {permitUntil !== undefined && (
          <span className="problem small">
            A signed permit can set it anew until <Time at={permitUntil} />.
            {!viaPermit2 && " Revoking doesn't stop that; moving the tokens does."}
          </span>
        )}
      </div>
      <Link className="button caution" href={`/wallets/${wallet.id}/revoke?${query}`}>
        Revoke
      </Link>
    </li>
  );
}

function RightRow({ view }: { view: RightView }): ReactNode {
  const { wallet, contract, spender, right, nftId = "" } = view;
  const query = new URLSearchParams({ chain: String(view.chainId), token: contract, spender, right, nftId });
  return (
    <li className="row allowance">
      <div className="row-main">
        <strong>
          <Name text={view.description} /> on {view.chainName}
        </strong>
        <AddressNames value={view.names}>
          <span className="small">
            <Hex value={spender} />
          </span>
          <span className="muted small">
            In the contract <Hex value={contract} />
          </span>
        </AddressNames>
      </div>
      <Link className="button caution" href={`/wallets/${wallet.id}/revoke?${query}`}>
        Revoke
      </Link>
    </li>
  );
}

export function Allowances({ walletId }: { walletId: string }): ReactNode {
  const open = useRead(ownerApi.allowances, { query: { wallet: walletId } }, { everyMs: REREAD_MS });
  return (
    <Panel
      title="Allowances"
      about="Those that Clavion gave, as the chain has them now. A freeze doesn't stop a spender."
    >
      <Loaded query={open} what="Allowances">
        {({ allowances, rights, unread }) => (
          <>
            {unread.length > 0 && (
              <Notice tone="warning" title="These could not be read, and may be open">
                <Bullets items={unread} />
              </Notice>
            )}
            {allowances.length + rights.length + unread.length === 0 && <p className="padded muted">None is open.</p>}
            <ul className="rows">
              {allowances.map((each) => (
                <AllowanceRow
                  key={[each.chainId, each.token.asset, each.spender, each.viaPermit2].join()}
                  allowance={each}
                />
              ))}
              {rights.map((each) => (
                <RightRow
                  key={[each.chainId, each.right, each.contract, each.spender, each.nftId].join()}
                  view={each}
                />
              ))}
            </ul>
          </>
        )}
      </Loaded>
    </Panel>
  );
}
