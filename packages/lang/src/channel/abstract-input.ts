import { ChannelClosedException, CLOSE_STRENGTH } from "../errors.js";
import { type Trigger, trigger } from "../wait/trigger.js";
import type { WaitOptions } from "../wait/wait.js";
import type { ChannelInput } from "./types.js";

/** The parts of a reading end that follow from the rest. Extend it to make an end of your own. */
export abstract class AbstractChannelInput<T> implements ChannelInput<T> {
  abstract readonly [trigger]: Trigger<T>;
  abstract read(options?: WaitOptions): Promise<T>;
  abstract startRead(options?: WaitOptions): Promise<T>;
  abstract endRead(): void;
  abstract poison(strength?: number, options?: ErrorOptions): void;

  close(): void {
    this.poison(CLOSE_STRENGTH);
  }

  async extendedRead<R>(use: (value: T) => R | PromiseLike<R>, options?: WaitOptions): Promise<R> {
    const value = await this.startRead(options);
    try {
      return await use(value);
    } finally {
      this.endRead();
    }
  }

  values(options?: WaitOptions): AsyncIterableIterator<T> {
    const iterator: AsyncIterableIterator<T> = {
      next: () => this.read(options).then(yielded, endIfClosed),
      [Symbol.asyncIterator]: () => iterator,
    };
    return iterator;
  }

  [Symbol.asyncIterator](): AsyncIterableIterator<T> {
    return this.values();
  }
}

function yielded<T>(value: T): IteratorYieldResult<T> {
  return { done: false, value };
}

function endIfClosed(error: unknown): IteratorReturnResult<undefined> {
  if (error instanceof ChannelClosedException) return { done: true, value: undefined };
  throw error;
}
