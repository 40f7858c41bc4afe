import { dollarText } from "@clavion/types/internal";
import { type ChainBalances, type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { Pencil, Send, Wallet } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { NoChains } from "../settings/ChainsSection.js";
import { Copyable } from "../ui/Copy.js";
import { DialogButton } from "../ui/Dialog.js";
import { grouped, walletName } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Missing, PageHead, Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Name, Prose } from "../ui/Text.js";
import { AddressCode } from "./AddressCode.js";
import { Allowances } from "./Allowances.js";
import { RelabelForm } from "./LabelForms.js";
import "./wallets.css";

const BACK = { href: "/wallets", label: "Wallets" };
/** No event tells of money that arrives from outside. */
const REREAD_MS = 15_000;

function ChainRows({ chain }: { chain: ChainBalances }): ReactNode {
  return (
    <li className="stack chain-balances">
      <h3>{chain.chainName}</h3>
      {chain.balances.map(({ asset, symbol, amount, usd }) => (
        <p key={asset} className={`cluster apart figure ${amount === "0" ? "muted" : ""}`}>
          <Name text={symbol} />
          <span className="balance-figures">
            <strong>{grouped(amount)}</strong>
            {usd && amount !== "0" && <span className="muted small">{dollarText(usd, "down")}</span>}
          </span>
        </p>
      ))}
      {chain.error && (
        <Notice tone="warning">
          <Prose text={chain.error} />
        </Notice>
      )}
    </li>
  );
}

function WalletDetails({ wallet }: { wallet: WalletView }): ReactNode {
  const balances = useRead(walletsApi.balances, { params: { wallet: wallet.id } }, { everyMs: REREAD_MS });
  const actions = (
    <>
      <Link className="button" href={`/activity?search=${wallet.address}`}>
        See activity
      </Link>
      <DialogButton label="Change label" icon={Pencil} title="Change the label">
        {(close) => <RelabelForm wallet={wallet} close={close} />}
      </DialogButton>
      <Link className="button primary" href={`/wallets/${wallet.id}/send`}>
        <Send />
        Send
      </Link>
    </>
  );
  return (
    <>
      <PageHead title={<Name text={walletName(wallet)} />} back={BACK} actions={actions} />
      <div className="split">
        <Panel title="Balances" about="The coin and the well-known tokens on each chain">
          <Loaded query={balances} what="Balances">
            {({ chains }) =>
              chains.length === 0 ? (
                <NoChains />
              ) : (
                <ul className="rows">
                  {chains.map((chain) => (
                    <ChainRows key={chain.chainId} chain={chain} />
                  ))}
                </ul>
              )
            }
          </Loaded>
        </Panel>
        <Panel title="Receive" about="The same address on every chain">
          <div className="padded stack receive">
            <AddressCode address={wallet.address} />
            <Copyable name="address" text={wallet.address} />
          </div>
        </Panel>
      </div>
      <Allowances walletId={wallet.id} />
    </>
  );
}

export function WalletScreen({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useRead(walletsApi.list, {})} what="Wallets">
      {({ wallets }) => {
        const wallet = wallets.find((each) => each.id === id);
        return wallet ? <WalletDetails wallet={wallet} /> : <Missing icon={Wallet} what="Wallet" back={BACK} />;
      }}
    </Loaded>
  );
}
