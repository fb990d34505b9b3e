// These make one transfer a part of a Parallel. They have no other end to tell, so close and poison reach their caller.
import type { ChannelInput, ChannelOutput, WaitOptions } from "@jcsp/lang";
import { checkInput, checkOutput } from "../ends.js";

/** Reads one value into `value` each time it is run. */
export class ProcessRead<T> {
  /** What the last run read. Undefined if that run failed, so a close that `Parallel` lets pass leaves nothing stale. */
  value: T | undefined;
  readonly #input: ChannelInput<T>;

  constructor(input: ChannelInput<T>) {
    this.#input = checkInput("ProcessRead", input);
  }

  /**
   * Rejects if the channel is closed or poisoned.
   *
   * On abort: rejects with the signal's reason and takes nothing.
   */
  async run(options?: WaitOptions): Promise<void> {
    this.value = undefined;
    this.value = await this.#input.read(options);
  }
}

/** Writes `value` once each time it is run. */
export class ProcessWrite<T> {
  /** What the next run writes. */
  value: T;
  readonly #output: ChannelOutput<T>;

  constructor(output: ChannelOutput<T>, value?: NoInfer<T>) {
    this.#output = checkOutput("ProcessWrite", output);
    this.value = value as T;
  }

  /**
   * Rejects if the channel is closed or poisoned.
   *
   * On abort: rejects with the signal's reason, and the value is never read.
   */
  run(options?: WaitOptions): Promise<void> {
    return this.#output.write(this.value, options);
  }
}
