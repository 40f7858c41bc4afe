import type { Memory } from "@elizaos/core";
import type { Terms } from "./grounding.js";
import type { Kind } from "./reading.js";

const LIFETIME_MS = 5 * 60_000;

interface Draft {
  readonly kind: Kind;
  readonly terms: Terms;
  readonly text: string;
}

/** Orders that wait for the answer to a question: one for each person in each room. */
export class Drafts {
  readonly #drafts = new Map<string, Draft & { readonly until: number }>();

  keep({ roomId, entityId }: Memory, draft: Draft): void {
    for (const [key, { until }] of this.#drafts) if (until <= Date.now()) this.#drafts.delete(key);
    this.#drafts.set(`${roomId} ${entityId}`, { ...draft, until: Date.now() + LIFETIME_MS });
  }

  /** A draft serves the sender's next request at most, whatever that is. */
  take({ roomId, entityId }: Memory, kind: Kind): Draft | undefined {
    const key = `${roomId} ${entityId}`;
    const draft = this.#drafts.get(key);
    this.#drafts.delete(key);
    return draft?.kind === kind && draft.until > Date.now() ? draft : undefined;
  }
}
