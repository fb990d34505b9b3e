import { completed } from "../wait/budget.js";
import { type Guard, type Trigger, trigger, waitFor } from "../wait/trigger.js";
import type { WaitOptions } from "../wait/wait.js";

/** As a guard, always ready. As a process, ends at once. */
export class Skip implements Guard<void> {
  readonly isGuard = true;
  readonly [trigger]: Trigger<void> = { isReady: () => true, enqueue: (waiter) => waiter.commit() };

  run(): Promise<void> {
    return completed(undefined);
  }
}

/** As a guard, never ready. As a process, never ends. */
export class Stop implements Guard<never> {
  readonly isGuard = true;
  readonly [trigger]: Trigger<never> = { isReady: () => false, enqueue: () => {} };

  /** On abort: rejects with the signal's reason. */
  run(options?: WaitOptions): Promise<never> {
    return waitFor(this[trigger], options);
  }
}
