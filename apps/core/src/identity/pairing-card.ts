import { type ISCLClient, ISCLError } from "@clavion/types/client";
import { inertText } from "@clavion/types/internal";
import { type PendingPairing, pairingsApi } from "@clavion/types/internal/api/principals";
import { call } from "@clavion/types/internal/client";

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

/** For a terminal that watches: its open event stream makes an operator count as online. An approver has none. */
export async function pairingQuestions(
  client: ISCLClient,
): Promise<{ id: string; card: string; answer(approved: boolean): Promise<unknown> }[]> {
  const { pending } = await call(client, pairingsApi.pending).catch((error: unknown) => {
    if (error instanceof ISCLError && error.code === "forbidden") return { pending: [] };
    throw error;
  });
  return pending.map((pairing) => ({
    id: pairing.id,
    card: pairingCard(pairing),
    answer: (approved) => call(client, pairingsApi.decide, { params: { id: pairing.id }, body: { approved } }),
  }));
}
