import type { ChannelInput, ChannelOutput, WaitOptions } from "@jcsp/lang";
import { Converter, Plug } from "./plug.js";

async function copy<T>(input: ChannelInput<T>, output: ChannelOutput<T>, context: WaitOptions): Promise<never> {
  for (;;) await output.write(await input.read(context), context);
}

/** Copies its input to its output, which makes it a buffer of one place. */
export class Identity<T> extends Plug {
  constructor(input: ChannelInput<T>, output: ChannelOutput<T>) {
    super([input], [output], (context) => copy(input, output, context));
  }
}

/** Writes `first`, and then copies. */
export class Prefix<T> extends Plug {
  constructor(first: T, input: ChannelInput<T>, output: ChannelOutput<T>) {
    super([input], [output], async (context) => {
      await output.write(first, context);
      await copy(input, output, context);
    });
  }
}

/** Drops the first value, and then copies. */
export class Tail<T> extends Plug {
  constructor(input: ChannelInput<T>, output: ChannelOutput<T>) {
    super([input], [output], async (context) => {
      await input.read(context);
      await copy(input, output, context);
    });
  }
}

/** Writes `value` once for each value that it reads. */
export class Substitute<T> extends Converter<unknown, T> {
  constructor(input: ChannelInput<unknown>, output: ChannelOutput<T>, value: NoInfer<T>) {
    super(input, output, () => value);
  }
}

/** Writes each value as a string, with `sign` in front. */
export class Sign extends Converter<unknown, string> {
  constructor(sign: string, input: ChannelInput<unknown>, output: ChannelOutput<string>) {
    super(input, output, (value) => sign + String(value));
  }
}
