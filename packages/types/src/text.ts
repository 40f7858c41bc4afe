// Control, format (bidirectional marks, zero-width joiners) and line-separating characters, lone surrogates, and
// whatever else Unicode draws as nothing (fillers, variation selectors).
const UNSEEN = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Default_Ignorable_Code_Point}]/u;
const EMOJI_STYLE = "\ufe0f";

/**
 * Outside text as one line of at most `maxLength` characters that can't move a cursor, reverse its neighbours or hide
 * anything: each unseen character is spelt out as `\u{…}`. Whatever renders markup must still escape it.
 */
export function inertText(text: string, maxLength = 500): string {
  let shown = "";
  let length = 0;
  let beforeEllipsis = "";
  let previous = "";
  for (const character of text) {
    const unseen =
      UNSEEN.test(character) && !(character === EMOJI_STYLE && /\p{Extended_Pictographic}/u.test(previous));
    const piece = unseen ? `\\u{${character.codePointAt(0)?.toString(16)}}` : character;
    length += unseen ? piece.length : 1;
    if (length > maxLength) return `${beforeEllipsis}…`;
    shown += piece;
    if (length < maxLength) beforeEllipsis = shown;
    previous = character;
  }
  return shown;
}
