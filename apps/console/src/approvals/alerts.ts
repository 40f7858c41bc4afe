// What a browser notification says, and of which requests.
import { inertText, roundSentence } from "@clavion/types/internal";
import type { PendingApproval } from "@clavion/types/internal/api/approvals";
import type { PendingPairing } from "@clavion/types/internal/api/principals";

export type Waiting = PendingApproval | PendingPairing;

export interface Alert {
  readonly ids: readonly string[];
  readonly title: string;
  readonly body: string;
}

/** When each request that was told of expires, by its id. */
type Told = Record<string, number>;

const MOST_AT_ONCE = 3;
/** This device's clock may be ahead of the daemon's. */
const REMEMBER_MS = 86_400_000;

export function idOf(request: Waiting): string {
  return "requestId" in request ? request.requestId : request.id;
}

/** Some desktops read a notification's body as markup, and make links of addresses in it. */
function plain(text: string): string {
  return inertText(text, 300)
    .replaceAll("<", "‹")
    .replaceAll(">", "›")
    .replaceAll("&", "＆")
    .replaceAll("://", "[:]//")
    .replace(/\.(?=\p{L})/gu, "[.]");
}

/** An agent's note and a pairing program's claims are left to the card, which marks them as unverified. */
function alertOf(request: Waiting): Alert {
  const ids = [idOf(request)];
  if (!("summary" in request)) return { ids, title: "A program asks to pair", body: "Open Clavion to check its key." };
  const { expectedOutcome, chainName, client } = request.summary;
  const body = plain(`${roundSentence(expectedOutcome)} on ${chainName}, asked by ${client.name}`);
  return { ids, title: "Approval needed", body };
}

export function alertsFor(waiting: readonly Waiting[], before: Told, now: number): { alerts: Alert[]; told: Told } {
  const told = Object.fromEntries(Object.entries(before).filter(([, expiresAt]) => now < expiresAt + REMEMBER_MS));
  const fresh = waiting.filter((request) => before[idOf(request)] === undefined);
  for (const request of waiting) told[idOf(request)] = request.expiresAt;
  if (fresh.length <= MOST_AT_ONCE) return { alerts: fresh.map(alertOf), told };
  const together = {
    ids: fresh.map(idOf),
    title: "Approval needed",
    body: `${fresh.length} new requests are waiting.`,
  };
  return { alerts: [together], told };
}

export function stillWaiting({ ids }: Alert, waiting: readonly Waiting[]): boolean {
  return waiting.some((request) => ids.includes(idOf(request)));
}
