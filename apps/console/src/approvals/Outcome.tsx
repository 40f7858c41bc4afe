import type { Summary } from "@clavion/types/internal";
import { walletsApi } from "@clavion/types/internal/api/wallets";
import type { ReactNode } from "react";
import { useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { ExactFigures, Headline } from "../ui/Rounded.js";
import { Name } from "../ui/Text.js";

/** The daemon's own sentence, which the audit log also holds. */
export function Outcome({ id, summary }: { id?: string; summary: Summary }): ReactNode {
  const own = useRead(walletsApi.list, {}).data?.wallets.find(({ address }) => address === summary.recipient);
  return (
    <div className="stack tight">
      <h2 id={id} className="outcome">
        <Headline text={summary.expectedOutcome} />
      </h2>
      <ExactFigures text={summary.expectedOutcome} />
      {own && (
        <p className="cluster">
          <Badge tone="success">To a wallet in this vault</Badge>
          {own.label && <Name text={own.label} />}
        </p>
      )}
    </div>
  );
}
