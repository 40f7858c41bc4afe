import type { TokenFacts } from "@clavion/types/internal";
import type { CallEffects } from "./effects.js";
import type { CallWords } from "./words.js";

/** What the chain said of an order of calls, beyond what it says of any transaction. */
export interface ObservedCalls extends CallEffects, Pick<CallWords, "cards" | "beneficiaries"> {
  readonly tokens: readonly TokenFacts[];
  /** For each call that is a payment: what its recipient has shown itself to be, if it keeps what is sent to it. */
  readonly sinks: readonly (string | undefined)[];
}
