/**
 * Node does not stay alive for `AbortSignal.timeout`. A call that waits for nothing else would end the program, or be
 * taken for a deadlock, just before its time is up. Node marks such signals only privately; should it stop, they are
 * treated as any other.
 */

// Taken now, so that a test's fake timers do not see it.
const { setInterval, clearInterval } = globalThis;

/** Whether `signal` is one of Node's timeouts, or an `AbortSignal.any` of one. */
export function isTimed(signal: object | undefined): boolean {
  if (signal === undefined) return false;
  return Object.getOwnPropertySymbols(signal).some((key) => {
    const value: unknown = Reflect.get(signal, key);
    if (key.description === "kTimeout") return value === true;
    if (key.description !== "kSourceSignals" || typeof Object(value)[Symbol.iterator] !== "function") return false;
    return [...(value as Iterable<Partial<WeakRef<object>>>)].some((source) => isTimed(source.deref?.()));
  });
}

/** Keeps the program alive until the result is called. */
export function keepAlive(): () => void {
  const handle = setInterval(() => {}, 0x7fffffff);
  return () => clearInterval(handle);
}
