import { inertText } from "@clavion/types/internal";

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

export type CardRow = [label: string, values: string[]];

/** Labelled rows for a person who must decide. Every value is made inert; a row with none is left out. */
export function layOutCard(rows: readonly CardRow[]): string {
  const width = Math.max(42, Math.min(process.stderr.columns || 100, 120) - LABEL_WIDTH - 4);
  return rows
    .flatMap(([label, values]) =>
      values
        .flatMap((value) => fold(inertText(value, 1000), width))
        .map((line, index) => `  ${(index === 0 ? label : "").padEnd(LABEL_WIDTH)} ${line}`),
    )
    .join("\n");
}
