// Control, format (bidirectional marks, zero-width joiners) and line-separating characters, and lone surrogates.
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu;

/**
 * Outside text as one bounded line that can't move a cursor, reverse its neighbours or hide anything:
 * each unseen character is spelt out as `\u{…}`. Markup is left alone; whatever renders markup must still escape it.
 */
export function inertText(text: string, maxLength = 500): string {
  const characters = Array.from(text.slice(0, maxLength * 2 + 2));
  const kept = characters.length > maxLength ? `${characters.slice(0, maxLength - 1).join("")}…` : text;
  return kept.replace(UNSEEN, (unseen) => `\\u{${unseen.codePointAt(0)?.toString(16)}}`);
}
