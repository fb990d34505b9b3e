import type { Abortable, AbortQueue } from "../wait/abort-queue.js";
import { resume } from "../wait/budget.js";
import { Waiter } from "../wait/queue.js";
import type { Sentry } from "../wait/trigger.js";
import { type Settle, Wait } from "../wait/wait.js";

/** What a stand-in needs of its channel. */
export interface StandInHost {
  sentry: Sentry | null;
  enqueueStandIn(waiter: Waiter, writes: boolean, value: unknown): void;
}

/**
 * A plain read or write that waits at a channel where nothing else is going on. Mostly the next thing to happen there
 * is the opposite operation, which needs no queue and no `Wait`: those would be a fifth of the cost. Anything else
 * rouses the stand-in, and it becomes an ordinary waiter.
 */
export class StandIn implements Sentry, Abortable {
  declare readonly host: StandInHost;
  declare readonly writes: boolean;
  declare readonly value: unknown;
  declare resolve: Settle;
  declare reject: Settle;
  declare abortQueue: AbortQueue | null;
  declare older: Abortable | null;
  declare newer: Abortable | null;

  constructor(host: StandInHost, writes: boolean, value: unknown) {
    this.host = host;
    this.writes = writes;
    this.value = value;
    this.abortQueue = this.older = this.newer = null;
  }

  /** Takes its place, and gives the caller's promise. */
  wait<T>(aborts: AbortQueue | undefined): Promise<T> {
    // The executor is small enough that V8 always inlines it.
    const promise = new Promise((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    this.host.sentry = this;
    if (aborts !== undefined) aborts.add(this);
    return promise as Promise<T>;
  }

  /** Ends the call with `value`, and gives what it was writing. */
  meet(value: unknown): unknown {
    this.host.sentry = null;
    if (this.abortQueue !== null) this.abortQueue.remove(this);
    resume(this.resolve, value);
    return this.value;
  }

  abort(reason: unknown): void {
    this.host.sentry = null;
    resume(this.reject, reason);
  }

  rouse(): void {
    const wait = new Wait(this.abortQueue?.signal);
    wait.resolve = this.resolve;
    wait.reject = this.reject;
    // In this order the signal's queue is never empty, so its listener stays.
    wait.watchSignal();
    this.abortQueue?.remove(this);
    this.host.enqueueStandIn(new Waiter(wait, 0), this.writes, this.value);
  }
}
