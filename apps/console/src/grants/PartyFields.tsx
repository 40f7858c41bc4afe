import { chainsApi } from "@clavion/types/internal/api/chains";
import { onlySignsIn } from "@clavion/types/internal/api/grants";
import { clientsApi } from "@clavion/types/internal/api/principals";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import { type ReactNode, useEffect, useState } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Check, type Choices, SelectField, TextField } from "../ui/Form.js";

import { Failure } from "../ui/Notice.js";
import { Hex } from "../ui/Text.js";
import { DollarFields } from "./DollarFields.js";
import type { Draft, Problems } from "./draft.js";

export interface DraftEditor {
  draft: Draft;
  problems: Problems;
  edit(change: Partial<Draft>): void;
}

/** Where there is one thing to choose, it is chosen. */
function useOnlyChoice(field: "client" | "wallet" | "chainId", choices: Choices, { draft, edit }: DraftEditor): void {
  const only = draft[field] === "" && choices.length === 1 ? choices[0]?.[0] : undefined;
  useEffect(() => {
    if (only) edit({ [field]: only });
  }, [only, field, edit]);
}

function WalletField(editor: DraftEditor): ReactNode {
  const { client, wallet } = editor.draft;
  const all = useRead(walletsApi.list, {});
  const access = useRead(clientsApi.access, { params: { id: client } }, { enabled: client !== "" });
  const shared = new Set(access.data?.walletIds);
  const wallets = all.data?.wallets.filter(({ id }) => shared.has(id) || id === wallet) ?? [];
  const choices: Choices = wallets.map((each) => [each.id, each.label ?? each.address]);
  useOnlyChoice("wallet", choices, editor);
  const chosen = wallets.find(({ id }) => id === wallet);
  const hint = access.data && shared.size === 0 && (
    <>
      This client sees no wallet. <Link href={`/clients/${client}`}>Share one with it</Link> first.
    </>
  );
  return (
    <SelectField
      label="Wallet"
      prompt={client ? "Choose a wallet" : "Choose a client first"}
      hint={hint || (chosen ? <Hex value={chosen.address} /> : "One of those that the client may see.")}
      problem={(all.error ?? access.error)?.message}
      choices={choices}
      value={wallet}
      onChange={(id) => editor.edit({ wallet: id })}
    />
  );
}

const OTHER = "other";

function TokenFields(editor: DraftEditor): ReactNode {
  const { draft, edit, problems } = editor;
  const { data, error } = useRead(chainsApi.list, {});
  const [other, setOther] = useState(false);
  const chains: Choices = data?.chains.map(({ chainId, name }) => [String(chainId), name]) ?? [];
  useOnlyChoice("chainId", chains, editor);
  const tokens = data?.chains.find(({ chainId }) => String(chainId) === draft.chainId)?.tokens;
  const spends = !onlySignsIn(draft);
  const unlisted = tokens && (other || (draft.asset !== "" && !tokens.some(({ asset }) => asset === draft.asset)));
  function chooseToken(asset: string): void {
    setOther(asset === OTHER);
    edit({ asset: asset === OTHER ? "" : asset });
  }
  function typeToken(asset: string): void {
    setOther(true);
    edit({ asset });
  }
  return (
    <>
      <div className="columns">
        <SelectField
          label="Chain"
          prompt="Choose a chain"
          problem={error?.message ?? (data && chains.length === 0 ? "No chain has an RPC URL." : undefined)}
          choices={chains}
          value={draft.chainId}
          onChange={(chainId) => edit({ chainId, asset: "" })}
        />
        {spends && (
          <SelectField
            label="Token"
            prompt={tokens ? "Choose a token" : "Choose a chain first"}
            choices={
              tokens ? [...tokens.map(({ asset, symbol }) => [asset, symbol] as const), [OTHER, "Another token…"]] : []
            }
            value={unlisted ? OTHER : draft.asset}
            onChange={chooseToken}
          />
        )}
      </div>
      {spends && unlisted && (
        <TextField label="Token address" problem={problems.asset} value={draft.asset} onChange={typeToken} />
      )}
    </>
  );
}

function AssetFields(editor: DraftEditor): ReactNode {
  const { draft, edit } = editor;
  if (onlySignsIn(draft)) return <TokenFields {...editor} />;
  const blank = { chainIds: draft.chainId ? [draft.chainId] : [], symbols: [], others: "" };
  return (
    <>
      <Check checked={draft.dollars !== undefined} onChange={(on) => edit({ dollars: on ? blank : undefined })}>
        One budget in dollars, for several coins or chains
      </Check>
      {draft.dollars ? <DollarFields dollars={draft.dollars} edit={edit} /> : <TokenFields {...editor} />}
    </>
  );
}

export function PartyFields(editor: DraftEditor): ReactNode {
  const { data, error } = useRead(clientsApi.list, {});
  const active = data?.clients.filter(({ status }) => status === "active") ?? [];
  const clients: Choices = active.map(({ id, name }) => [id, name]);
  useOnlyChoice("client", clients, editor);
  return (
    <>
      <Failure error={error} title="Clients unavailable" />
      <SelectField
        label="Client"
        prompt="Choose a client"
        hint={data && clients.length === 0 && <Link href="/clients">Add a client first.</Link>}
        choices={clients}
        value={editor.draft.client}
        onChange={(client) => editor.edit({ client, wallet: "" })}
      />
      <WalletField {...editor} />
      <AssetFields {...editor} />
    </>
  );
}
