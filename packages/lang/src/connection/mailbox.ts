import { type Subject, type Waiter, WaitQueue } from "../wait/queue.js";
import type { Trigger } from "../wait/trigger.js";

/** Room for one letter. A letter is a function that runs in the step that takes it, and gives the result or throws. */
export class Mailbox<T, Taker = void> implements Trigger<T> {
  readonly waiters: WaitQueue<T>;
  #letter: ((taker: Taker) => T) | undefined;
  #promised = false;

  /** `onWaiting` hears when the first waiter comes and when the last goes. */
  constructor(subject: Subject, onWaiting?: (waiting: boolean) => void) {
    let waiting = false;
    const onChange = (): void => {
      if (waiting === this.waiters.length > 0) return;
      waiting = !waiting;
      onWaiting?.(waiting);
    };
    this.waiters = new WaitQueue(subject, onWaiting && onChange);
  }

  /** Whether an `Alternative` has chosen the letter, so that its read must not find the mailbox empty. */
  get isPromised(): boolean {
    return this.#promised;
  }

  isReady(): boolean {
    return this.#letter !== undefined;
  }

  enqueue(waiter: Waiter<T>, taker?: Taker): void {
    waiter.value = taker;
    this.waiters.add(waiter);
    this.#deliver();
  }

  /** Replaces any letter that is there. */
  put(letter: (taker: Taker) => T): void {
    this.#letter = letter;
    this.#deliver();
  }

  clear(): void {
    this.#letter = undefined;
    this.#promised = false;
  }

  #deliver(): void {
    for (let waiter = this.waiters.first; waiter !== null && this.#letter !== undefined; waiter = this.waiters.first) {
      const letter = this.#letter;
      if (!waiter.takes) {
        this.#promised = true;
        waiter.commit(undefined as T);
        continue;
      }
      this.clear();
      // Out of every queue first, as the letter may post another.
      waiter.claim();
      this.waiters.remove(waiter as Waiter);
      try {
        waiter.commit(letter(waiter.value as Taker));
      } catch (error) {
        waiter.fail(error);
      }
    }
  }
}
