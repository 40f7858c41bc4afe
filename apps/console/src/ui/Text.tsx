import { inertText } from "@clavion/types/internal";
import { Children, type ReactNode } from "react";

const MAX_LENGTH = 20_000;

/** A name or symbol that someone else chose. It can't hide characters or reorder its neighbours. */
export function Name({ text }: { text: string }): ReactNode {
  return <bdi className="outside-text">{inertText(text, 600)}</bdi>;
}

function groupsOf(digits: string): ReactNode {
  return Children.map(digits.match(/.{1,4}/g), (group) => <span>{group}</span>);
}

/**
 * An address or a hash, whole and in groups of four. No part is stressed, since a look-alike matches at the ends.
 * The gaps are margins, so that what is selected and copied is the plain value.
 */
export function Hex({ value }: { value: string }): ReactNode {
  const digits = value.replace(/^0x/, "");
  const runs = digits.match(digits.length === 40 ? /.{20}/g : /.{1,16}/g) ?? [];
  return (
    <bdi className="hex" dir="ltr" translate="no">
      {Children.map(runs, (run, index) => (
        <span>
          {index === 0 && digits !== value && "0x"}
          {groupsOf(run)}
        </span>
      ))}
    </bdi>
  );
}

const RIGHT_TO_LEFT = String.raw`\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}`;
const PIECES = new RegExp(
  String.raw`(\b0x(?:[0-9a-fA-F]{64}|[0-9a-fA-F]{40})\b|\x60[^\x60]+\x60|[${RIGHT_TO_LEFT}]+(?: [${RIGHT_TO_LEFT}]+)*)`,
  "u",
);

function piece(text: string): ReactNode {
  if (text.startsWith("0x")) return <Hex value={text} />;
  if (text.startsWith("`clavion ")) return <code>{text.slice(1, -1)}</code>;
  return <bdi>{text}</bdi>;
}

/**
 * A sentence of the daemon's, which may quote outside text. Addresses are set for comparing, and right-to-left words
 * are fenced off from the figures beside them.
 */
export function Prose({ text }: { text: string }): ReactNode {
  const pieces = inertText(text, MAX_LENGTH).split(PIECES);
  return <span className="prose">{Children.map(pieces, (part, index) => (index % 2 === 1 ? piece(part) : part))}</span>;
}

export function Bullets({ items }: { items: readonly string[] }): ReactNode {
  return (
    <ul className="bullets">
      {[...new Set(items)].map((item) => (
        <li key={item}>
          <Prose text={item} />
        </li>
      ))}
    </ul>
  );
}
