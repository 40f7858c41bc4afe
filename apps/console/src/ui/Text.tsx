import { type AddressName, inertText, nameBeside } from "@clavion/types/internal";
import { Children, createContext, type ReactNode, use } from "react";

const MAX_LENGTH = 20_000;

/** A name or symbol that someone else chose. It can't hide characters or reorder its neighbours. */
export function Name({ text }: { text: string }): ReactNode {
  return <bdi className="outside-text">{inertText(text, 600)}</bdi>;
}

/** Around a card: each address in it that has one of these names is shown with it. */
export const AddressNames = createContext<readonly AddressName[] | undefined>(undefined);

interface HexProps {
  value: string;
  /** Another value: the groups that differ from it are marked. */
  against?: string;
  /** Punctuation that must stay on its line. */
  before?: string;
  after?: string;
}

/**
 * An address or a hash, whole and in groups of four. The ends are not stressed, since a look-alike matches there.
 * The gaps are margins, so that what is selected and copied is the plain value.
 */
function Digits({ value, against = value, before, after }: HexProps): ReactNode {
  const groupsOf = (text: string): string[] => text.match(/^0x.{4}|.{1,4}/g) ?? [];
  const others = groupsOf(against.toLowerCase());
  const groups = Children.map(groupsOf(value), (group, index) =>
    group.toLowerCase() === others[index] ? <span>{group}</span> : <mark>{group}</mark>,
  );
  const perRun = groups.length === 10 ? 5 : 4;
  const starts = groups.map((_, index) => index).filter((index) => index % perRun === 0);
  return (
    <bdi className="hex" dir="ltr" translate="no" data-prefixed={value.startsWith("0x")}>
      {starts.map((start) => (
        <span key={start}>
          {start === 0 && before}
          {groups.slice(start, start + perRun)}
          {start === starts.at(-1) && after}
        </span>
      ))}
    </bdi>
  );
}

export function Hex({ after, ...digits }: HexProps): ReactNode {
  const name = nameBeside(digits.value, use(AddressNames));
  if (!name) return <Digits {...digits} after={after} />;
  return (
    <span>
      <Digits {...digits} /> <bdi className="address-name">{name}</bdi>
      {after}
    </span>
  );
}

const RIGHT_TO_LEFT = String.raw`\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc\u{10800}-\u{10fff}\u{1e800}-\u{1efff}`;
const PIECES = new RegExp(
  String.raw`(\(?\b0x(?:[0-9a-fA-F]{64}|[0-9a-fA-F]{40})\b[).,:;]{0,2}|\x60[^\x60]+\x60|[${RIGHT_TO_LEFT}]+(?: [${RIGHT_TO_LEFT}]+)*)`,
  "u",
);

function piece(text: string): ReactNode {
  const [, before, value, after] = /^(\(?)(0x\w+)(.*)$/.exec(text) ?? [];
  if (value) return <Hex value={value} before={before} after={after} />;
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
