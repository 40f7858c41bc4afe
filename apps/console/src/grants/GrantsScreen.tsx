import { type GrantView, grantsApi } from "@clavion/types/internal/api/grants";
import type { WalletView } from "@clavion/types/internal/api/wallets";
import { Gauge, Plus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { walletName } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { PageHead } from "../ui/Page.js";
import { matches, PagedRows, SearchBox } from "../ui/Paging.js";
import { Empty, Loaded, NoMatch } from "../ui/States.js";
import { Hex, Name } from "../ui/Text.js";
import { GrantStatus, GrantTitle, isLive } from "./GrantTitle.js";
import { Meter } from "./Meter.js";
import "./grants.css";

function GrantRow({ grant }: { grant: GrantView }): ReactNode {
  const meters = isLive(grant) ? grant.meters.filter(({ kind }) => kind === "amount") : [];
  return (
    <div className="row grant-row">
      <div className="row-main">
        <span className="cluster">
          <Link className="row-link" href={`/grants/${grant.id}`}>
            <GrantTitle grant={grant} />
          </Link>
          <GrantStatus grant={grant} />
        </span>
        <span className="muted small">
          From <Name text={walletName(grant.wallet)} /> on {grant.chainName}
        </span>
      </div>
      {meters.length > 0 && (
        <div className="stack tight grant-meters">
          {meters.map((meter) => (
            <Meter key={`${meter.window} ${meter.limit}`} meter={meter} />
          ))}
        </div>
      )}
    </div>
  );
}

function GrantList({ grants }: { grants: GrantView[] }): ReactNode {
  const [search, setSearch] = useState("");
  if (grants.length === 0) {
    return (
      <Empty icon={Gauge} title="No grants yet">
        A grant such as “payroll may pay these people up to 200 USDC a day” spares you from approving each payment.
      </Empty>
    );
  }
  const found = grants
    .filter(({ sentence, wallet, status }) => matches(search, sentence, wallet.label, wallet.address, status))
    .sort((a, b) => Number(isLive(b)) - Number(isLive(a)));
  return (
    <>
      <div className="panel-head">
        <SearchBox label="Search by client, wallet or token" value={search} onChange={setSearch} />
      </div>
      {found.length === 0 && <NoMatch what="grant" search={search} />}
      <PagedRows key={search} items={found} size={25}>
        {(grant) => <GrantRow grant={grant} />}
      </PagedRows>
    </>
  );
}

function Damaged({ wallet }: { wallet: WalletView }): ReactNode {
  const reset = (
    <ConfirmButton
      label="Reset"
      tone="caution"
      title="Reset this wallet's grants?"
      verb="Reset"
      run={() => call(grantsApi.reset, { body: { wallet: wallet.id } })}
    >
      Its grants are revoked, and what it has spent is forgotten. First find out who can write to the database.
    </ConfirmButton>
  );
  return (
    <Notice tone="danger" title="A wallet's records were changed outside Clavion" action={reset}>
      Nothing is signed for <Name text={walletName(wallet)} /> (<Hex value={wallet.address} />) until it is reset.
    </Notice>
  );
}

export function GrantsScreen(): ReactNode {
  const list = useRead(grantsApi.list, {}, { everyMs: 60_000 });
  const create = (
    <Link className="button primary" href="/grants/new">
      <Plus />
      New grant
    </Link>
  );
  return (
    <>
      <PageHead title="Grants" about="Standing permission to spend, inside a budget." actions={create} />
      {list.data?.damaged.map((wallet) => (
        <Damaged key={wallet.id} wallet={wallet} />
      ))}
      <div className="panel">
        <Loaded query={list} what="Grants">
          {({ grants }) => <GrantList grants={grants} />}
        </Loaded>
      </div>
    </>
  );
}
