import type { Tx } from "./store.js";

export interface Drafts<Draft> {
  /** Undefined once the transaction has taken another lock, or written with a statement that is not kept. */
  get(tx: Tx, key: string): Draft | undefined;
  hold(tx: Tx, key: string, draft: Draft): Draft;
  /** Has it saved when kept writes are next sent, and before any statement that names one of `tables`. */
  changed(tx: Tx, draft: Draft, tables: readonly string[]): void;
}

/** Rows that a transaction changes in memory, as often as it likes. `save` turns the changes so far into kept writes. */
export function drafts<Draft extends object>(save: (tx: Tx, draft: Draft) => void): Drafts<Draft> {
  function heldBy({ workspace }: Tx): Map<string, Draft> {
    if (!workspace.drafts.has(save)) workspace.drafts.set(save, new Map());
    return workspace.drafts.get(save) as Map<string, Draft>;
  }

  return {
    get: (tx, key) => heldBy(tx).get(key),
    hold(tx, key, draft) {
      heldBy(tx).set(key, draft);
      return draft;
    },
    changed(tx, draft, tables) {
      for (const table of tables) tx.workspace.note({ table, kind: "other" });
      tx.workspace.writer(draft, () => ({ stage: "draft", write: () => save(tx, draft) }));
    },
  };
}
