import { readBody, textsOf } from "../../apps/core/src/services/intents/body.js";

/** Rewrites one intent, or all, in the form that earlier versions stored: plain JSON in a column each. Tags stay. */
export function storePlainly(store, ref?: string) {
  return store.transaction(async ({ db }) => {
    const all = db.selectFrom("intents").selectAll();
    for (const row of await (ref ? all.where("ref", "=", ref) : all).execute()) {
      const { content, summary, description } = textsOf(row);
      const outcome = JSON.stringify(readBody(row).outcome);
      const plain = { content, summary, description, outcome, body: null, content_length: null };
      await db.updateTable("intents").set(plain).where("id", "=", row.id).execute();
    }
  });
}
