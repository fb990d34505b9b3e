import { Waiter } from "../wait/queue.js";
import { type Trigger, trigger } from "../wait/trigger.js";
import { ENDED, Wait } from "../wait/wait.js";
import { Mode } from "./core.js";
import { InputEnd, OutputEnd } from "./ends.js";

export class SymmetricInput<T> extends InputEnd<T> {
  override pending(): boolean {
    return this.core.isReady() && bind((waiter) => this.core.enqueueReader(waiter, Mode.WATCH));
  }
}

export class SymmetricOutput<T> extends OutputEnd<T> {
  readonly isGuard = true;
  readonly [trigger]: Trigger<void> = {
    isReady: () => this.core.canWrite(),
    enqueue: (waiter) => this.core.enqueueWriter(waiter, Mode.WATCH, undefined),
  };

  pending(): boolean {
    return this.core.canWrite() && bind((waiter) => this[trigger].enqueue(waiter));
  }
}

/** Chooses a ready end as an `Alternative` would, which binds the other side to the transfer. */
function bind(enqueue: (waiter: Waiter) => void): boolean {
  const wait = new Wait(undefined);
  enqueue(new Waiter(wait, 0));
  const chosen = wait.state === ENDED;
  wait.fail(undefined);
  return chosen;
}
