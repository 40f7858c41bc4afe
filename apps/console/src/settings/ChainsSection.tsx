import { type ChainView, chainsApi } from "@clavion/types/internal/api/chains";
import { Unplug } from "lucide-react";
import type { ReactNode } from "react";
import { useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { count } from "../ui/format.js";
import { Panel } from "../ui/Page.js";
import { Empty, Loaded } from "../ui/States.js";
import { Prose } from "../ui/Text.js";

const HEALTH = {
  untried: <Badge>Not used yet</Badge>,
  healthy: <Badge tone="success">Healthy</Badge>,
  failing: <Badge tone="danger">Failing</Badge>,
  wrong_chain: <Badge tone="danger">Serves another chain</Badge>,
};

export function NoChains(): ReactNode {
  return (
    <Empty icon={Unplug} title="No chain has an RPC URL">
      Give the daemon one, such as <code>ISCL_RPC_URL_8453</code> for Base, and start it again.
    </Empty>
  );
}

function ChainPanel({ chain }: { chain: ChainView }): ReactNode {
  const tokens = chain.tokens.map(({ symbol }) => symbol).join(", ");
  return (
    <Panel
      title={chain.name}
      about={`Chain ${chain.chainId} · final after ${count(chain.confirmations, "block")} · ${tokens}`}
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
              {problem && <Prose text={problem} />}
            </div>
            {HEALTH[state]}
          </li>
        ))}
      </ul>
    </Panel>
  );
}

export function ChainsSection(): ReactNode {
  return (
    <Loaded query={useRead(chainsApi.list, { query: { probe: "true" } }, { everyMs: 15_000 })} what="Chains">
      {({ chains }) =>
        chains.length === 0 ? (
          <div className="panel">
            <NoChains />
          </div>
        ) : (
          chains.map((chain) => <ChainPanel key={chain.chainId} chain={chain} />)
        )
      }
    </Loaded>
  );
}
