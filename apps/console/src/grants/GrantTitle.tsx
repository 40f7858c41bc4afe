import { type GrantView, onlySignsIn } from "@clavion/types/internal/api/grants";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";
import { Name } from "../ui/Text.js";

const VERBS = {
  transfer: "send",
  approve: "allow",
  swap: "swap",
  call: "call contracts with",
  x402: "buy API calls with",
  permit: "sign permits for",
  eip3009: "sign payments of",
  sign_in: "sign in to",
};
const LIST = new Intl.ListFormat("en-GB");
const EITHER = new Intl.ListFormat("en-GB", { type: "disjunction" });

export function isLive({ status }: GrantView): boolean {
  return status === "active" || status === "scheduled";
}

function objectOf({ domains, covers, asset }: GrantView): string {
  if (domains) return LIST.format(domains);
  if (!covers) return asset.symbol;
  return EITHER.format(new Set(covers.flatMap(({ assets }) => assets.map(({ symbol }) => symbol))));
}

export function GrantTitle({ grant }: { grant: GrantView }): ReactNode {
  // Only the last verb stands before the token: "send and buy API calls with USDC".
  const actions = grant.actions.toSorted(
    (a, b) => Number(VERBS[a].endsWith("with")) - Number(VERBS[b].endsWith("with")),
  );
  return (
    <>
      <Name text={grant.client.name} /> {isLive(grant) ? "may" : "could"}{" "}
      {LIST.format(actions.map((action) => VERBS[action]))} <Name text={objectOf(grant)} />
    </>
  );
}

export function GrantStatus({ grant }: { grant: GrantView }): ReactNode {
  if (grant.status === "active") {
    return grant.available === "0" && !onlySignsIn(grant) ? (
      <Badge tone="warning">Used up</Badge>
    ) : (
      <Badge tone="success">Active</Badge>
    );
  }
  if (grant.status === "scheduled") return <Badge tone="accent">Scheduled</Badge>;
  return <Badge>{grant.status === "expired" ? "Expired" : "Revoked"}</Badge>;
}
