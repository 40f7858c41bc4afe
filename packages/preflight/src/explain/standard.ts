import type { Address } from "@clavion/types/internal";
import type { Value } from "./decode.js";
import type { CallToExplain } from "./types.js";
import type { Wording } from "./wording.js";

export interface Scene extends CallToExplain {
  readonly words: Wording;
  readonly vaultAsset: Address | undefined;
}

export interface Account {
  readonly sentence: string;
  readonly details: readonly string[];
}

/** One function of a well-known interface. */
export interface StandardFunction {
  readonly interface: string;
  readonly signature: string;
  tell(values: readonly Value[], scene: Scene): Account;
}

/** Makes the functions of one interface. `Values` must be what the signature decodes to. */
export function functionsOf(name: string) {
  return <Values extends readonly Value[]>(
    signature: string,
    tell: (values: Values, scene: Scene) => string | Account,
  ): StandardFunction => ({
    interface: name,
    signature,
    tell(values, scene) {
      const told = tell(values as Values, scene);
      return typeof told === "string" ? { sentence: told, details: [] } : told;
    },
  });
}
