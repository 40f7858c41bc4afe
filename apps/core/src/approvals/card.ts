import { formatAmount, inertText, MAX_UINT256, type Summary } from "@clavion/types/internal";

function units(amount: string, { symbol, decimals }: { symbol: string; decimals: number }): string {
  const value = BigInt(amount);
  return `${value === MAX_UINT256 ? "unlimited" : formatAmount(value, decimals, { grouped: true })} ${symbol}`;
}

/** Folds at `width`, so that the terminal never wraps outside text to the margin, where it could pass for a row of ours. */
function fold(text: string, width: number): string[] {
  const lines = [""];
  // Some characters take two columns.
  const columns = (part: string): number => part.length + (part.match(/[^\x20-\u10ff\u2000-\u21ff]/g)?.length ?? 0);
  for (const word of text.split(/\s+/)) {
    const size = columns(word) <= width ? width : width >> 1;
    for (const piece of word.match(new RegExp(`.{1,${size}}`, "gu")) ?? []) {
      const last = lines.at(-1) ?? "";
      if (last === "" || columns(`${last} ${piece}`) <= width) lines[lines.length - 1] = `${last} ${piece}`.trim();
      else lines.push(piece);
    }
  }
  return lines;
}

const LABEL_WIDTH = 13;

/** A request as a person sees it in a terminal. The agent's note comes first, so that the facts are next to the question. */
export function approvalCard(summary: Summary, options: { secondsLeft: number; columns?: number | undefined }): string {
  const { client, wallet, skill, note } = summary;
  const rows: [label: string, values: string[]][] = [
    ["Asked by", [skill ? `${client.name}, through the skill ${skill}` : client.name]],
    ["Agent's note", note ? [`(unverified) "${inertText(note, 300)}"`] : []],
    ["Action", [summary.expectedOutcome]],
    ["From", [wallet.label ? `${wallet.address} (${wallet.label})` : wallet.address]],
    ["Chain", [`${summary.chainName} (${summary.chainId})`]],
    ["Balances", summary.balanceDiffs.map((diff) => `${units(diff.before, diff)} -> ${units(diff.after, diff)}`)],
    [
      "Allowances",
      summary.allowanceChanges.map((it) => `${it.spender}: ${units(it.before, it)} -> ${units(it.after, it)}`),
    ],
    ["Fee", [`about ${summary.gasEstimateEth} ETH, at most ${summary.maxFeeEth} ETH`]],
    ["Simulated", [`with ${summary.simulation}`]],
    ["Risk", [`${summary.riskScore} of 100`, ...summary.riskReasons]],
    ["Warnings", summary.warnings],
    ["Why you", summary.reasons],
    ["Time left", [`${Math.max(0, Math.round(options.secondsLeft))} s`]],
  ];
  const width = Math.max(42, Math.min(options.columns || 100, 120) - LABEL_WIDTH - 4);
  return rows
    .flatMap(([label, values]) =>
      values
        .flatMap((value) => fold(inertText(value, 1000), width))
        .map((line, index) => `  ${(index === 0 ? label : "").padEnd(LABEL_WIDTH)} ${line}`),
    )
    .join("\n");
}
