import { type ChainView, chainsApi, type StoredChain } from "@clavion/types/internal/api/chains";
import { Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { count } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Panel } from "../ui/Page.js";
import { Empty, Loaded } from "../ui/States.js";
import { Name, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { AddChainButton, RemoveChainButton } from "./ChainForms.js";

const HEALTH = {
  untried: <Badge>Not used yet</Badge>,
  healthy: <Badge tone="success">Healthy</Badge>,
  failing: <Badge tone="danger">Failing</Badge>,
  wrong_chain: <Badge tone="danger">Serves another chain</Badge>,
};

export function NoChains(): ReactNode {
  return (
    <Empty icon={Unplug} title="No chain has an RPC URL">
      Add one in <Link href="/settings/chains">Settings</Link>.
    </Empty>
  );
}

function Source({ chainId, stored }: { chainId: number; stored: StoredChain | undefined }): ReactNode {
  if (stored?.state !== "in_use") {
    return `From ISCL_RPC_URL_${chainId}${stored ? ", which overrides the stored URL" : ""}`;
  }
  return (
    <>
      Stored by <Name text={stored.addedBy} />, <Time at={stored.addedAt} />
    </>
  );
}

function UnusableChain({ stored }: { stored: StoredChain }): ReactNode {
  if (stored.state === "sealed") {
    return (
      <Notice tone="warning" title={stored.name}>
        Its URL is in the vault, and is used once that is unsealed.
      </Notice>
    );
  }
  return (
    <Notice tone="danger" title={stored.name} action={<RemoveChainButton chain={stored} />}>
      Its stored URL was changed outside Clavion, and is not used. Add the chain again.
    </Notice>
  );
}

function ChainPanel({ chain, stored }: { chain: ChainView; stored: StoredChain | undefined }): ReactNode {
  const tokens = chain.tokens.map(({ symbol }) => symbol).join(", ");
  return (
    <Panel
      title={chain.name}
      about={`Chain ${chain.chainId} · final after ${count(chain.confirmations, "block")} · ${tokens}`}
      actions={stored && <RemoveChainButton chain={stored} />}
    >
      <ul className="rows">
        {chain.providers?.map(({ position, state, problem, latencyMs, headBlock, calls, failures }) => (
          <li key={position} className="row">
            <div className="row-main">
              <strong>RPC URL {position}</strong>
              <span className="muted small figure">
                {headBlock !== undefined && `At block ${count(headBlock)} · `}
                {count(calls, "call")}, {count(failures)} failed
                {latencyMs !== undefined && ` · answers in ${count(Math.round(latencyMs))} ms`}
              </span>
              <span className="muted small">
                <Source chainId={chain.chainId} stored={stored} />
              </span>
              {problem && <Prose text={problem} />}
            </div>
            {HEALTH[state]}
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function ChainList({ chains, stored = [] }: { chains: ChainView[]; stored?: StoredChain[] }): ReactNode {
  const unusable = stored.filter(({ state }) => state === "sealed" || state === "damaged");
  if (chains.length + unusable.length === 0) {
    return (
      <div className="panel">
        <Empty icon={Unplug} title="No chain has an RPC URL">
          Clavion reaches a chain through a provider, or a node of your own. Add its URL to pay there.
        </Empty>
      </div>
    );
  }
  return (
    <>
      {unusable.map((chain) => (
        <UnusableChain key={chain.chainId} stored={chain} />
      ))}
      {chains.map((chain) => (
        <ChainPanel
          key={chain.chainId}
          chain={chain}
          stored={stored.find(({ chainId }) => chainId === chain.chainId)}
        />
      ))}
    </>
  );
}

export function ChainsSection(): ReactNode {
  return (
    <>
      <div className="cluster end">
        <AddChainButton />
      </div>
      <Loaded query={useRead(chainsApi.list, { query: { probe: "true" } }, { everyMs: 15_000 })} what="Chains">
        {(reply) => <ChainList {...reply} />}
      </Loaded>
    </>
  );
}
