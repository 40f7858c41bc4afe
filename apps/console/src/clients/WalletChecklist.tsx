import type { WalletView } from "@clavion/types/internal/api/wallets";
import { type ReactNode, useState } from "react";
import { Badge } from "../ui/Badge.js";
import { Button } from "../ui/Button.js";
import { Check } from "../ui/Form.js";
import { count, walletName } from "../ui/format.js";
import { matches, PagedRows, SearchBox } from "../ui/Paging.js";
import { NoMatch } from "../ui/States.js";
import { Hex, Name } from "../ui/Text.js";

interface WalletChecklistProps {
  wallets: WalletView[];
  saved: ReadonlySet<string>;
  /** What `saved` would become. */
  shared: ReadonlySet<string>;
  locked: boolean;
  onChange(walletIds: string[], shared: boolean): void;
}

export function WalletChecklist({ wallets, saved, shared, locked, onChange }: WalletChecklistProps): ReactNode {
  const [search, setSearch] = useState("");
  // Those shared at first come first, and no row changes its place afterwards.
  const [first] = useState(saved);
  const found = wallets
    .filter(({ label, address }) => matches(search, label, address))
    .sort((a, b) => Number(first.has(b.id)) - Number(first.has(a.id)));
  const ids = found.map(({ id }) => id);
  const all = ids.every((id) => shared.has(id));

  return (
    <fieldset className="checklist" disabled={locked} aria-label="Wallets that it may see">
      <div className="panel-head">
        <SearchBox label="Search by label or address" value={search} onChange={setSearch} />
        {ids.length > 1 && (
          <Button onClick={() => onChange(ids, !all)}>
            {all ? "Untick" : "Tick"} all {count(ids.length)}
          </Button>
        )}
      </div>
      {found.length === 0 && <NoMatch what="wallet" search={search} />}
      <PagedRows key={search} items={found} size={25}>
        {(wallet) => (
          <Check checked={shared.has(wallet.id)} onChange={(checked) => onChange([wallet.id], checked)}>
            <strong>
              <Name text={walletName(wallet)} />
            </strong>
            {shared.has(wallet.id) !== saved.has(wallet.id) && (
              <Badge tone="accent">{saved.has(wallet.id) ? "To remove" : "To share"}</Badge>
            )}
            <Hex value={wallet.address} />
          </Check>
        )}
      </PagedRows>
    </fieldset>
  );
}
