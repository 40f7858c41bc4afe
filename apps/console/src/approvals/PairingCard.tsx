import { type PendingPairing, pairingsApi } from "@clavion/types/internal/api/principals";
import { KeyRound } from "lucide-react";
import { type ReactNode, useId } from "react";
import { useLocation } from "wouter";
import { call } from "../api/call.js";
import { Name } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";
import { AgentWords } from "./AgentWords.js";
import { type Answer, RequestCard } from "./RequestCard.js";

export function PairingCard({ pairing, shifts }: { pairing: PendingPairing; shifts: number }): ReactNode {
  const { id, name, version, description } = pairing;
  const headingId = useId();
  const [, navigate] = useLocation();

  async function decide(answer: Answer): Promise<void> {
    const { client } = await call(pairingsApi.decide, { params: { id }, body: { approved: answer === "approve" } });
    toast(client ? "Paired. Now choose the wallets that it may see." : "Pairing denied.");
    if (client) navigate(`/clients/${client.id}`);
  }

  const asker = (
    <>
      An unknown program at <Name text={pairing.source} /> asks to pair
    </>
  );
  const claims = [version && `Version ${version}.`, description].filter(Boolean).join(" ");
  return (
    <RequestCard {...{ headingId, asker, shifts, decide }} icon={KeyRound} expiresAt={pairing.expiresAt}>
      <h2 id={headingId} className="outcome">
        Admit a new client that calls itself “<Name text={name} />”
      </h2>
      <div className="columns request-context">
        <div className="stack tight">
          <h3>Key fingerprint</h3>
          <code className="fingerprint">{pairing.fingerprint}</code>
          <p className="muted small">
            Approve only if the program shows the same one. It sees no wallet until you share one.
          </p>
        </div>
        {claims && <AgentWords title="What it says of itself" text={claims} />}
      </div>
    </RequestCard>
  );
}
