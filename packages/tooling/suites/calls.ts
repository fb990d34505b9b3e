/** A call whose state can be looked at without waiting for it. Its rejection never counts as unhandled. */
export interface Tracked<T> {
  readonly promise: Promise<T>;
  state: "waiting" | "resolved" | "rejected";
}

export function track<T>(promise: Promise<T>): Tracked<T> {
  const tracked: Tracked<T> = { promise, state: "waiting" };
  promise.then(
    () => (tracked.state = "resolved"),
    () => (tracked.state = "rejected"),
  );
  return tracked;
}

/** Lets every local operation that has happened report, and the code that awaited it run on. */
export async function settleLocally(): Promise<void> {
  for (let turn = 0; turn < 3; turn++) await new Promise((resolve) => setImmediate(resolve));
}
