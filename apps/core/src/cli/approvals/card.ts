import {
  durationText,
  exactFigures,
  feeText,
  formatAmount,
  inertText,
  meansUnlimited,
  messageRows,
  priceImpactText,
  roundSentence,
  type Summary,
  signatureLifeText,
  wasSimulated,
  withNames,
  worthText,
} from "@clavion/types/internal";
import { type CardRow, layOutCard } from "../card.js";

function units(amount: string, { symbol, decimals }: { symbol: string; decimals: number }): string {
  const value = BigInt(amount);
  return `${meansUnlimited(value) ? "unlimited" : formatAmount(value, decimals, { grouped: true })} ${symbol}`;
}

const UNVERIFIED = "(unverified)";

function unverified(text: string | undefined, maxLength: number): string[] {
  return text ? [`${UNVERIFIED} "${inertText(text, maxLength)}"`] : [];
}

/** A terminal makes a link of whatever looks like a URL, and a click would open it. */
function unlinked(text: string | undefined): string | undefined {
  return text?.replaceAll("://", "[:]//").replace(/\b(www)\./gi, "$1[.]");
}

function quotedRows({ message }: Summary): CardRow[] {
  if (!message) return [];
  return messageRows(message).quoted.map(([name, text]) => [name, unverified(unlinked(text), 1000)]);
}

function stepLines({ steps = [], calls = [] }: Summary): string[] {
  return steps.flatMap((step, index) => {
    const { details = [], caveat } = calls[index] ?? {};
    return [`${index + 1}. ${step}`, ...details.map((detail) => `- ${unlinked(detail)}`), ...(caveat ? [caveat] : [])];
  });
}

function costRows(summary: Summary): CardRow[] {
  const { purchase, asset, message } = summary;
  if (message) return messageRows(message).facts.map(([name, text]) => [name, [text]]);
  if (!purchase) return [["Fee", [feeText(summary)]]];
  return [
    ["Amount", [`${units(summary.amount, asset)} (checked)`]],
    ["Token", [`${asset.asset} (checked)`]],
    ["Payee", [`${summary.recipient} (checked)`]],
    ["Signature", [signatureLifeText(purchase.validitySeconds)]],
  ];
}

/** A request as a person sees it in a terminal. Unverified words come first, so that the facts are next to the question. */
export function approvalCard(summary: Summary, secondsLeft: number): string {
  const { client, wallet, skill, note, purchase } = summary;
  const impact = priceImpactText(summary);
  const exact = exactFigures(summary.expectedOutcome);
  const worth = worthText(summary);
  const rows: CardRow[] = [
    ["Asked by", [skill ? `${client.name}, through the skill ${skill}` : client.name]],
    ["Agent's note", unverified(note, 300)],
    ["URL", unverified(unlinked(purchase?.url), 500)],
    ["Description", unverified(unlinked(purchase?.description), 300)],
    ...quotedRows(summary),
    ["Action", [roundSentence(summary.expectedOutcome), ...(exact ? [exact] : [])]],
    ["Worth", worth ? [worth] : []],
    ["Steps", stepLines(summary)],
    ["From", [wallet.label ? `${wallet.address} (${wallet.label})` : wallet.address]],
    ["Chain", [`${summary.chainName} (${summary.chainId})`]],
    ["Balances", summary.balanceDiffs.map((diff) => `${units(diff.before, diff)} -> ${units(diff.after, diff)}`)],
    [
      "Allowances",
      summary.allowanceChanges.map((it) => `${it.spender}: ${units(it.before, it)} -> ${units(it.after, it)}`),
    ],
    ["Also", summary.otherChanges ?? []],
    ["Price impact", impact ? [impact] : []],
    ...costRows(summary),
    ["Simulated", wasSimulated(summary) ? [`with ${summary.simulation}`] : []],
    ["Risk", [`${summary.riskScore} of 100`, ...summary.riskReasons]],
    ["Warnings", summary.warnings.filter((warning) => !summary.reasons.includes(warning))],
    ["Why you", summary.reasons],
    ["Time left", [durationText(secondsLeft * 1000)]],
  ];
  const named = (value: string): string => (value.startsWith(UNVERIFIED) ? value : withNames(value, summary.names));
  return layOutCard(rows.map(([label, values]) => [label, values.map(named)]));
}
