import { inertText } from "@clavion/types/internal";
import type { PendingPairing } from "@clavion/types/internal/api/principals";

export function pairingCard({ fingerprint, source, name, version, description }: PendingPairing): string {
  const lines = [
    "A program asks to become a client. It gets no wallet until you share one.",
    `  Key          ${fingerprint}  (check that the program shows the same)`,
    `  Calls from   ${inertText(source)}`,
    "What it says of itself, unverified:",
    `  Name         ${inertText(name)}`,
    version && `  Version      ${inertText(version)}`,
    description && `  Description  ${inertText(description)}`,
  ];
  return lines.filter(Boolean).join("\n");
}
