import { type WalletAccess as Access, clientsApi } from "@clavion/types/internal/api/principals";
import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { Wallet } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Link } from "wouter";
import { call } from "../api/call.js";
import { ApiError } from "../api/http.js";
import { amend, refresh, useAction, useRead } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { count } from "../ui/format.js";
import { Failure } from "../ui/Notice.js";
import { Panel } from "../ui/Page.js";
import { Empty, Loaded } from "../ui/States.js";
import { toast } from "../ui/Toasts.js";
import { applyStaged, type Staged, stage } from "./staging.js";
import { WalletChecklist } from "./WalletChecklist.js";
import "./clients.css";

const NOTHING: Staged = new Map();

async function saveAccess(id: string, walletIds: string[], version: number): Promise<void> {
  const params = { id };
  try {
    const access = await call(clientsApi.replaceAccess, { params, body: { walletIds, version } });
    amend(clientsApi.access, { params }, () => access);
  } catch (error) {
    if (!(error instanceof ApiError) || error.body.error !== "conflict") throw error;
    void refresh(clientsApi.access.path);
    throw new Error(
      "Someone else changed this list meanwhile. It now shows their changes too: check it, and save again.",
    );
  }
}

function useWarningOnLeaving(unsaved: boolean): void {
  useEffect(() => {
    const warn = (event: Event): void => event.preventDefault();
    if (unsaved) window.addEventListener("beforeunload", warn);
    return () => window.removeEventListener("beforeunload", warn);
  }, [unsaved]);
}

function AccessEditor(props: { clientId: string; wallets: WalletView[]; access: Access }): ReactNode {
  const { clientId, wallets, access } = props;
  const [staged, setStaged] = useState(NOTHING);
  const saved = new Set(access.walletIds);
  const { shared, added, removed } = applyStaged(staged, saved);
  const changes = [added && `${count(added)} to share`, removed && `${count(removed)} to remove`].filter(Boolean);
  const unsaved = changes.length > 0;
  const save = useAction(
    () => saveAccess(clientId, [...shared], access.version),
    () => {
      setStaged(NOTHING);
      toast("Wallet access saved.");
    },
  );
  function discard(): void {
    setStaged(NOTHING);
    save.reset();
  }
  useWarningOnLeaving(unsaved);

  return (
    <>
      <WalletChecklist
        {...{ wallets, saved, shared }}
        locked={save.isPending}
        onChange={(ids, wanted) => setStaged(stage(staged, saved, ids, wanted))}
      />
      <div className="panel-foot save-bar" data-unsaved={unsaved}>
        <Failure error={save.error} title="Not saved. Your changes are kept." />
        <p className="figure" role="status">
          {unsaved ? `Unsaved: ${changes.join(", ")}` : `${count(saved.size)} of ${count(wallets.length)} shared`}
        </p>
        <div className="cluster">
          <Button disabled={!unsaved || save.isPending} onClick={discard}>
            Discard
          </Button>
          <Button tone="primary" disabled={!unsaved} busy={save.isPending} onClick={() => save.mutate()}>
            Save
          </Button>
        </div>
      </div>
    </>
  );
}

export function WalletAccess({ clientId }: { clientId: string }): ReactNode {
  const walletList = useRead(walletsApi.list, {});
  const access = useRead(clientsApi.access, { params: { id: clientId } });
  return (
    <Panel title="Wallet access" about="It sees, and may ask to spend from, only the wallets ticked here.">
      <Loaded query={walletList} what="Wallets">
        {({ wallets }) =>
          wallets.length === 0 ? (
            <Empty icon={Wallet} title="No wallets to share">
              <Link href="/wallets">Create or import a wallet</Link>, then come back.
            </Empty>
          ) : (
            <Loaded query={access} what="Access">
              {(data) => <AccessEditor clientId={clientId} wallets={wallets} access={data} />}
            </Loaded>
          )
        }
      </Loaded>
    </Panel>
  );
}
