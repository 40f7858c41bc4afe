import type { ISCLClient } from "@clavion/types/client";
import { coinOf, formatAmount, inertText } from "@clavion/types/internal";
import { auditApi } from "@clavion/types/internal/api/audit";
import type { IntentView } from "@clavion/types/internal/api/intents";
import { call } from "@clavion/types/internal/client";
import { table } from "../table.js";

function detailsOf({ action, reasons, txHash, receipt, chainId }: IntentView): string[] {
  if (!receipt) return reasons;
  const cost =
    action === "x402" || action === "eip3009"
      ? "collected by the seller, with no fee"
      : `${receipt.gasUsed} gas, fee ${formatAmount(BigInt(receipt.feeWei), 18)} ${coinOf(chainId).symbol}`;
  return [...(txHash ? [`Transaction   ${txHash}`] : reasons), `Receipt       block ${receipt.blockNumber}, ${cost}`];
}

/** How an intent ended, with its receipt if it was mined. */
export function outcomeOf(intent: IntentView): string {
  const { state, description } = intent;
  const headline = `${state.charAt(0).toUpperCase()}${state.slice(1)}: ${description}`;
  return `\n${[headline, ...detailsOf(intent)].map((line) => inertText(line, 1000)).join("\n  ")}`;
}

export async function auditTrailOf(operator: ISCLClient, { ref }: IntentView): Promise<string> {
  const { events } = await call(operator, auditApi.events, { query: { intentRef: ref } });
  const { fault } = await call(operator, auditApi.verify, { body: {} });
  const rows = events
    .toReversed()
    .map(({ seq, event, actor, hash }) => [`${seq}`, event, actor.name, `${hash.slice(0, 12)}…`]);
  const lines = table(["#", "Event", "By", "Hash"], rows, "No events.").replace(/^/gm, "  ");
  return `\nAudit trail (${fault ? inertText(fault.message) : "hash chain verified"})\n${lines}`;
}
