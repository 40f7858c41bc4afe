import { chainName, type TokenFacts } from "@clavion/types/internal";
import type { Coverage } from "./terms.js";

/** Each token of a grant in dollars once, with its chains unless it is on all of them. */
export function namesAcross(
  covers: readonly Coverage[],
  list: "assets" | "assetsOut",
  nameOf: (token: TokenFacts) => string,
): string[] {
  const chainsOf = new Map<string, string[]>();
  for (const on of covers) {
    for (const name of (on[list] ?? []).map(nameOf)) {
      chainsOf.set(name, [...(chainsOf.get(name) ?? []), chainName(on.chainId)]);
    }
  }
  return [...chainsOf].map(([name, chains]) =>
    chains.length === covers.length ? name : `${name} (only on ${chains.join(" and ")})`,
  );
}
