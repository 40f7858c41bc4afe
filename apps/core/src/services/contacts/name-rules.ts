import { ClavionError, inertText, isContactName } from "@clavion/types/internal";

/** Orders and cards use these words for something else. */
const RESERVED = ["router", "ETH", "WETH", "USDC", "USDT", "DAI", "POL", "MATIC", "native", "wallet", "contact"];
/** No name may even hold these. */
const BRANDS = ["Uniswap", "Permit2", "Multicall", "Clavion"];
/** The scripts with letters that pass for each other's. */
const KINDRED_SCRIPTS = ["Latin", "Greek", "Cyrillic", "Armenian", "Cherokee", "Lisu", "Coptic"].map(
  (script) => new RegExp(`\\p{Script=${script}}`, "u"),
);

type Unconfuse = (text: string) => string;

/**
 * What a reader takes from a name: its skeleton, as Unicode's UTS 39 has it, without case, accents and dashes. A name
 * is looked up in any case, and a letter may pass for another in only one, so each case has its own.
 */
function readingsOf(name: string, unconfuse: Unconfuse): string[] {
  const bare = (text: string): string => text.normalize("NFKD").replace(/[\u0300-\u036f_-]/g, "");
  return [name, name.toLowerCase(), name.toUpperCase()].map((cased) =>
    bare(unconfuse(unconfuse(bare(cased)).toLowerCase()))
      .toLowerCase()
      .replaceAll("i", "l"),
  );
}

function faultOf(name: string, taken: readonly string[], unconfuse: Unconfuse): string | undefined {
  if (/^0x/i.test(name)) return "looks like an address. Give the name first, and then the address";
  if (!isContactName(name)) {
    return "must be one word of 2 to 32 letters, digits, - and _, that begins with a letter, such as alice or acme-payroll";
  }
  if (KINDRED_SCRIPTS.filter((script) => script.test(name)).length > 1) {
    return "mixes alphabets whose letters look alike. Write it in one";
  }
  const readings = readingsOf(name, unconfuse);
  // In a reading 0 is o, and 1 is l.
  if (readings.some((reading) => /^ox[\da-fol]{4}/.test(reading)) || /[\da-f]{16}/i.test(name)) {
    return "looks like an address. Choose a word";
  }
  const readsAs = (other: string): boolean => readingsOf(other, unconfuse).some((it) => readings.includes(it));
  const holds = (brand: string): boolean =>
    readingsOf(brand, unconfuse).some((it) => readings.some((reading) => reading.includes(it)));
  const word = RESERVED.find(readsAs) ?? BRANDS.find(holds);
  if (word) return `could be taken for "${word}", which means something else on a card. Choose another`;
  const other = taken.find(readsAs);
  return other && `looks like that of the contact "${other}". Choose one that can't be mistaken for it`;
}

/** Gives a check that throws `bad_request` for a name that could mislead, beside those that are `taken`. */
export async function loadNameCheck(): Promise<(name: string, taken: readonly string[]) => void> {
  const { default: unconfuse } = await import("unhomoglyph");
  return (name, taken) => {
    const fault = faultOf(name, taken, unconfuse as unknown as Unconfuse);
    if (fault) throw new ClavionError("bad_request", `The name "${inertText(name, 60)}" ${fault}.`);
  };
}
