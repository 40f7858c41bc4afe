import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { Download, Plus, Wallet } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Badge, Tile } from "../ui/Badge.js";
import { Copyable } from "../ui/Copy.js";
import { DialogButton } from "../ui/Dialog.js";
import { walletName } from "../ui/format.js";
import { PageHead } from "../ui/Page.js";
import { matches, PagedRows, SearchBox, useSettled } from "../ui/Paging.js";
import { Rounded } from "../ui/Rounded.js";
import { Empty, Loaded, NoMatch } from "../ui/States.js";
import { Name } from "../ui/Text.js";
import { ImportForm } from "./ImportForm.js";
import { CreateForm } from "./LabelForms.js";

/** Each row asks every chain for its balances. */
const PAGE_SIZE = 10;

function Holdings({ wallet }: { wallet: string }): ReactNode {
  const { data, error } = useRead(walletsApi.balances, { params: { wallet } });
  if (!data) return <span className="muted">{error ? "Balances unavailable" : "Reading…"}</span>;
  const chains = data.chains
    .map((chain) => ({ ...chain, held: chain.balances.filter(({ balance }) => balance !== "0") }))
    .filter((chain) => chain.held.length > 0 || chain.error);
  if (chains.length === 0) return <span className="muted">{data.chains.length > 0 ? "Empty" : "No chain set up"}</span>;
  return chains.map(({ chainId, chainName, held, error: unread }) => (
    <span key={chainId} className="figure">
      {held.map(({ asset, amount, symbol }, index) => (
        <span key={asset}>
          {index > 0 && " · "}
          <Rounded amount={amount} direction="down" />
          {`\u00a0${symbol}`}
        </span>
      ))}{" "}
      <Badge tone={unread ? "warning" : "neutral"}>{unread ? `${chainName} not read` : chainName}</Badge>
    </span>
  ));
}

function WalletRow({ wallet }: { wallet: WalletView }): ReactNode {
  return (
    <div className="row">
      <Tile icon={Wallet} />
      <div className="row-main">
        <Link className="row-link" href={`/wallets/${wallet.id}`}>
          <Name text={walletName(wallet)} />
        </Link>
        <span className="muted">
          <Copyable name="address" text={wallet.address} />
        </span>
      </div>
      <div className="row-side">
        <Holdings wallet={wallet.id} />
      </div>
    </div>
  );
}

function WalletList({ wallets }: { wallets: WalletView[] }): ReactNode {
  const [typed, setTyped] = useState("");
  const search = useSettled(typed);
  if (wallets.length === 0) {
    return (
      <Empty icon={Wallet} title="No wallets yet">
        Create one with a new key, or import a key that you already have.
      </Empty>
    );
  }
  const found = wallets.filter(({ label, address }) => matches(search, label, address));
  return (
    <>
      <div className="panel-head">
        <SearchBox label="Search by label or address" value={typed} onChange={setTyped} />
      </div>
      {found.length === 0 && <NoMatch what="wallet" search={search} />}
      <PagedRows key={search} items={found} size={PAGE_SIZE}>
        {(wallet) => <WalletRow wallet={wallet} />}
      </PagedRows>
    </>
  );
}

export function WalletsScreen(): ReactNode {
  const actions = (
    <>
      <DialogButton label="Import" icon={Download} title="Import a wallet">
        {(close) => <ImportForm close={close} />}
      </DialogButton>
      <DialogButton label="Create wallet" icon={Plus} tone="primary" title="Create a wallet">
        {(close) => <CreateForm close={close} />}
      </DialogButton>
    </>
  );
  return (
    <>
      <PageHead title="Wallets" about="Their keys stay in the vault. Only signatures leave it." actions={actions} />
      <div className="panel">
        <Loaded query={useRead(walletsApi.list, {})} what="Wallets">
          {({ wallets }) => <WalletList wallets={wallets} />}
        </Loaded>
      </div>
    </>
  );
}
