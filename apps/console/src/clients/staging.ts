/**
 * The operator's unsaved wishes, by wallet id. They are kept apart from the saved list, so that they survive a new
 * reading of it, and saving them doesn't undo what someone else changed meanwhile.
 */
export type Staged = ReadonlyMap<string, boolean>;

export function stage(staged: Staged, saved: ReadonlySet<string>, walletIds: string[], shared: boolean): Staged {
  const next = new Map(staged);
  for (const id of walletIds) {
    if (saved.has(id) === shared) next.delete(id);
    else next.set(id, shared);
  }
  return next;
}

export function applyStaged(
  staged: Staged,
  saved: ReadonlySet<string>,
): { shared: Set<string>; added: number; removed: number } {
  const kept = [...saved].filter((id) => staged.get(id) !== false);
  const added = [...staged].filter(([id, shared]) => shared && !saved.has(id)).map(([id]) => id);
  return { shared: new Set([...kept, ...added]), added: added.length, removed: saved.size - kept.length };
}
