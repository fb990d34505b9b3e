import { ChannelClosedException, type ChannelInput } from "@jcsp/lang";
import { passOn } from "../ends.js";

/**
 * Hands each value of `input` to `use` until the channel is closed. The writer is held meanwhile, so if `use` fails,
 * the writer hears of the failure instead of a success.
 */
export async function forEachValue<T>(
  input: ChannelInput<T>,
  use: (value: T) => unknown,
  signal: AbortSignal | undefined,
): Promise<void> {
  for (;;) {
    let value: T;
    try {
      value = await input.startRead({ signal });
    } catch (error) {
      if (error instanceof ChannelClosedException) return;
      throw error;
    }
    try {
      await use(value);
    } catch (error) {
      passOn(input, error);
      throw error;
    } finally {
      input.endRead();
    }
  }
}
