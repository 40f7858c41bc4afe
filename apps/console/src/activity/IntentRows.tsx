import { inertText } from "@clavion/types/internal";
import type { IntentState, IntentView } from "@clavion/types/internal/api/intents";
import {
  ArrowLeftRight,
  ArrowUpRight,
  Braces,
  Globe,
  KeyRound,
  LogIn,
  Package,
  PackageOpen,
  Signature,
} from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { Badge, Tile, type Tone } from "../ui/Badge.js";
import { Headline } from "../ui/Rounded.js";
import { Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import "./activity.css";

export const STATES: Record<IntentState, { label: string; tone: Tone }> = {
  received: { label: "Received", tone: "neutral" },
  awaiting_approval: { label: "Waiting for a person", tone: "warning" },
  approved: { label: "Approved", tone: "accent" },
  signed: { label: "Signed", tone: "accent" },
  broadcast: { label: "Sent, not mined", tone: "accent" },
  confirmed: { label: "Confirmed", tone: "success" },
  reverted: { label: "Reverted", tone: "danger" },
  denied: { label: "Refused", tone: "danger" },
  declined: { label: "Denied by a person", tone: "neutral" },
  expired: { label: "Expired", tone: "neutral" },
  cancelled: { label: "Cancelled", tone: "neutral" },
  replaced: { label: "Replaced, not paid", tone: "neutral" },
};

const ICONS = {
  transfer: ArrowUpRight,
  transfer_native: ArrowUpRight,
  approve: KeyRound,
  swap_exact_in: ArrowLeftRight,
  swap_exact_out: ArrowLeftRight,
  wrap: Package,
  unwrap: PackageOpen,
  call: Braces,
  x402: Globe,
  permit: Signature,
  eip3009: Signature,
  sign_in: LogIn,
};

export function StateBadge({ intent: { state, final, validUntil } }: { intent: IntentView }): ReactNode {
  if (state === "signed" && final) return <Badge tone="success">Signed</Badge>;
  if (validUntil !== undefined && state === "signed")
    return <Badge tone="accent">Signed, waiting for the seller</Badge>;
  if (validUntil !== undefined && state === "expired") return <Badge>Expired unused</Badge>;
  if (state === "confirmed" && !final) return <Badge tone="accent">Mined, not final</Badge>;
  return <Badge tone={STATES[state].tone}>{STATES[state].label}</Badge>;
}

export function IntentRows({ intents }: { intents: IntentView[] }): ReactNode {
  return (
    <ul className="rows">
      {intents.map((intent) => (
        <li key={intent.ref} className="row">
          <Tile icon={ICONS[intent.action]} />
          <div className="row-main">
            <Link className="row-link" href={`/activity/${intent.ref}`}>
              <Headline text={intent.receipt?.description ?? intent.description} />
            </Link>
            <span className="muted small">
              <Name text={intent.skill ? `${intent.client.name} (skill ${intent.skill})` : intent.client.name} /> ·{" "}
              {intent.summary?.chainName ?? `Chain ${intent.chainId}`} · <Time at={intent.createdAt} to="second" />
            </span>
            {intent.summary?.purchase?.url && (
              <span className="muted small claimed-url">
                URL, not verified: <bdi dir="ltr">{inertText(intent.summary.purchase.url, 200)}</bdi>
              </span>
            )}
          </div>
          <StateBadge intent={intent} />
        </li>
      ))}
    </ul>
  );
}
