import { exactFigures, inertText, type Rounding, roundAmount, roundSentence } from "@clavion/types/internal";
import type { ReactNode } from "react";
import { grouped } from "./format.js";
import { Prose } from "./Text.js";

/** Whole units for reading, with the exact figure on hover. */
export function Rounded({ amount, direction }: { amount: string; direction: Rounding }): ReactNode {
  const shown = roundAmount(amount, direction);
  const exact = grouped(amount);
  return shown === exact ? exact : <span title={`Unrounded: ${exact}`}>{shown}</span>;
}

/** An intent's sentence with its amounts rounded, and the exact one on hover. */
export function Headline({ text }: { text: string }): ReactNode {
  const shown = roundSentence(text);
  return (
    <span title={shown === text ? undefined : inertText(text, 1000)}>
      <Prose text={shown} />
    </span>
  );
}

/** What a headline rounded, spelt out, since a phone has no hover. */
export function ExactFigures({ text }: { text: string }): ReactNode {
  const exact = exactFigures(text);
  if (!exact) return null;
  return (
    <span className="muted small figure">
      <Prose text={exact} />
    </span>
  );
}
