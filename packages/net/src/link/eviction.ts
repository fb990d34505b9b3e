/**
 * Which unfinished connection gives way to a new one. `pending` is oldest first, and not empty.
 *
 * Silent ones go first, so that they cannot keep a real peer out. But a real peer is silent too for its first moment,
 * so the newer half is spared: else strangers who had each said a word could have every newcomer thrown out by the next.
 */
export function chooseVictim<T>(pending: readonly T[], isSilent: (connection: T) => boolean): T {
  return pending.slice(0, Math.ceil(pending.length / 2)).find(isSilent) ?? (pending[0] as T);
}
