import { inertText } from "@clavion/types/internal";

/** Aligned columns under a header, or `empty` when there are no rows. Every cell is made inert. */
export function table(header: readonly string[], rows: readonly (readonly string[])[], empty: string): string {
  if (rows.length === 0) return empty;
  const lines = [header, ...rows].map((cells) => cells.map((cell) => inertText(cell)));
  const widths = header.map((_, column) =>
    lines.reduce((most, cells) => Math.max(most, cells[column]?.length ?? 0), 0),
  );
  return lines
    .map((cells) =>
      cells
        .map((cell, column) => cell.padEnd(widths[column] ?? 0))
        .join("  ")
        .trimEnd(),
    )
    .join("\n");
}

/** Says where the exact figures are, under a listing that has rounded some. */
export function withRoundingNote(listing: string): string {
  return /≈\d/.test(listing) ? `${listing}\n≈ marks a rounded figure. --json has the exact ones.` : listing;
}
