import { ClavionError, canonicalHash, hasCode, type Intent } from "@clavion/types/internal";
import type { Daemon } from "../daemon.js";
import { advance, type Progress } from "../intents/pipeline.js";
import type { IntentRecord, Submission } from "../intents/record.js";
import { findByKey } from "../intents/storage.js";
import { fingerprintOf, intentIdOf } from "../orders/repeats.js";

type Proposal = Pick<Submission, "client" | "intent" | "skill">;

/** Only these can be asked again: a person's no, and whatever was signed, stand. */
function cameToNothing({ state }: IntentRecord): boolean {
  return state === "denied" || state === "expired";
}

/**
 * Submits one run's intents so that all the runs with its key, at once or in turn, pay once between them.
 * The intent id comes from the place in the run, so a retry can't put another payment where one was made.
 * The repeat key comes from the terms, so a retry can't make the same payment in a place that was left empty.
 */
export function submitOnce(daemon: Daemon, key: string): (proposal: Proposal, place: number) => Promise<Progress> {
  const occurrences = new Map<string, number>();

  function repeatKeyOf(skill: string | undefined, intent: Intent): string {
    const terms = fingerprintOf(intent);
    const occurrence = (occurrences.get(terms) ?? 0) + 1;
    occurrences.set(terms, occurrence);
    return canonicalHash(["skill", skill, key, terms, occurrence]);
  }

  return async ({ client, intent, skill }, place) => {
    const repeat = { key: repeatKeyOf(skill, intent), joins: (record: IntentRecord) => !cameToNothing(record) };
    const stored = (id: string): Promise<IntentRecord | undefined> =>
      findByKey(daemon.store, daemon.vault.rowKey, client.id, id);
    // An intent that came to nothing may be past its deadline, so each new attempt has an id of its own.
    for (let attempt = 0; ; attempt++) {
      const id = intentIdOf(canonicalHash(["skill", skill, key, place, attempt]));
      let record = await stored(id);
      try {
        if (!record) return await advance(daemon, { client, skill, intent: { ...intent, id }, repeat }, { to: "send" });
      } catch (error) {
        // Another run got there first. No two runs' intents are equal, since each names its run.
        record = hasCode(error, "intent_conflict") ? await stored(id) : undefined;
        if (!record) throw error;
      }
      if (cameToNothing(record)) continue;
      if (record.skill === skill && fingerprintOf(record.intent) === fingerprintOf(intent)) {
        return { record, moved: false };
      }
      throw new ClavionError(
        "intent_conflict",
        `Intent ${place} of an earlier run with this idempotency key was "${record.description}", and this run asks for another, so it was stopped. Use a new key only to pay again.`,
      );
    }
  };
}
