import { checkOptions } from "../arguments.js";
import type { NameOptions } from "../naming.js";
import { WaitQueue } from "../wait/queue.js";
import { waitFor } from "../wait/trigger.js";
import type { WaitOptions } from "../wait/wait.js";

/** Holds any number of processes until another decides to let them all go. */
export class Bucket {
  readonly #held: WaitQueue<void>;

  constructor(options?: NameOptions) {
    checkOptions("Bucket", options, ["name"]);
    this.#held = new WaitQueue({ kind: "bucket", name: options?.name });
  }

  /**
   * Waits for the next `flush`.
   *
   * On abort: rejects with the signal's reason and leaves the bucket.
   */
  fallInto(options?: WaitOptions): Promise<void> {
    return waitFor<void>({ enqueue: (waiter) => this.#held.add(waiter) }, options);
  }

  /** Releases every process in the bucket, and returns how many there were. */
  flush(): number {
    const count = this.#held.length;
    this.#held.commitAll(undefined);
    return count;
  }

  /** How many processes are in the bucket. */
  holding(): number {
    return this.#held.length;
  }
}
