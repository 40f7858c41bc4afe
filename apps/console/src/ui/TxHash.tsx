import { explorerLink } from "@clavion/types/internal";
import { ExternalLink } from "lucide-react";
import type { ReactNode } from "react";
import { useStatus } from "../api/queries.js";
import { Copyable } from "./Copy.js";

/** A transaction's hash, to copy and, where its chain has an explorer, to open there. */
export function TxHash({ chainId, hash }: { chainId: number; hash: string }): ReactNode {
  const dev = useStatus().data?.dev ?? true;
  const href = explorerLink(chainId, hash, { dev });
  return (
    <span className="tx-hash">
      <Copyable name="hash" text={hash} />
      {href && (
        <a className="small" href={href} target="_blank" rel="noopener noreferrer">
          View on {new URL(href).host} <ExternalLink aria-hidden />
        </a>
      )}
    </span>
  );
}
