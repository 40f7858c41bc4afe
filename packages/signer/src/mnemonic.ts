import { ClavionError } from "@clavion/types/internal";
import type { ImportedKey } from "@clavion/types/internal/api/wallets";
import { HDKey } from "@scure/bip32";
import { mnemonicToSeed, validateMnemonic } from "@scure/bip39";
import { wordlist } from "@scure/bip39/wordlists/english.js";
import { borrow } from "./cipher.js";

const LENGTHS = [12, 15, 18, 21, 24];
const HARDENED = 2 ** 31;

function refuse(message: string): never {
  throw new ClavionError("bad_request", message);
}

/** People keep a phrase in capitals, a word to a line, with commas, or numbered. */
function readPhrase(text: string): string {
  const tokens =
    text
      .normalize("NFKD")
      .toLowerCase()
      .match(/\p{L}[\p{L}\p{M}]*|\d+/gu) ?? [];
  const words = tokens.filter((token) => !/^\d/.test(token));
  if (!LENGTHS.includes(words.length)) {
    refuse(
      `A recovery phrase has 12, 15, 18, 21 or 24 words, but this has ${words.length}. Give the words and nothing else.`,
    );
  }
  // A card that is numbered in columns comes out shuffled, and one shuffle in 16 passes a 12-word checksum.
  if (tokens.filter((token) => /^\d/.test(token)).some((number, at) => Number(number) !== at + 1)) {
    refuse("The recovery phrase's words are not numbered 1, 2, 3 and so on. Put them in order.");
  }
  const unknown = words.findIndex((word) => !wordlist.includes(word));
  if (unknown >= 0)
    refuse(`Word ${unknown + 1} of the recovery phrase is not in the English BIP-39 list. Check its spelling.`);
  const phrase = words.join(" ");
  if (!validateMnemonic(phrase, wordlist)) {
    refuse("The recovery phrase fails its checksum: a word is wrong or out of order. Check it against your copy.");
  }
  return phrase;
}

function readPath(path: string): number[] {
  const [root, ...steps] = path.trim().split("/");
  const indices = steps.map((step) => {
    const [, digits, hardened] = /^(\d{1,10})(['’h])?$/i.exec(step) ?? [];
    return Number(digits) < HARDENED ? Number(digits) + (hardened ? HARDENED : 0) : Number.NaN;
  });
  if (root?.toLowerCase() !== "m" || indices.some(Number.isNaN)) {
    refuse("The derivation path must look like m/44'/60'/0'/0/0, with each number below 2147483648.");
  }
  return indices;
}

export async function keyFromMnemonic(source: Extract<ImportedKey, { kind: "mnemonic" }>): Promise<Uint8Array> {
  if (source.path !== undefined && source.index !== undefined) refuse("Give an index or a derivation path, not both.");
  const path = readPath(source.path ?? `m/44'/60'/0'/0/${source.index ?? 0}`);
  const seed = await mnemonicToSeed(readPhrase(source.mnemonic), source.password);
  let node = await borrow(seed, (bytes) => HDKey.fromMasterSeed(bytes));
  for (const index of path) {
    const child = node.deriveChild(index);
    node.wipePrivateData();
    node = child;
  }
  const key = Uint8Array.from(node.privateKey as Uint8Array);
  node.wipePrivateData();
  return key;
}
