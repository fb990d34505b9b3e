import type { ChannelOutput } from "@jcsp/lang";
import { Plug } from "./plug.js";

/** A process that writes what `values` yields, afresh for each run. */
abstract class Series<T> extends Plug {
  /** @internal */
  protected constructor(output: ChannelOutput<T>, values: () => Iterable<T>) {
    super([], [output], async (context) => {
      for (const value of values()) await output.write(value, context);
    });
  }
}

/** Writes 0, 1, 2… */
export class Numbers extends Series<number> {
  constructor(output: ChannelOutput<number>) {
    super(output, function* () {
      for (let n = 0; ; n = (n + 1) | 0) yield n;
    });
  }
}

/** Writes 1, 4, 9… */
export class Squares extends Series<number> {
  constructor(output: ChannelOutput<number>) {
    super(output, function* () {
      for (let n = 1; ; n = (n + 1) | 0) yield Math.imul(n, n);
    });
  }
}

/** Writes 0, 1, 1, 2, 3… */
export class Fibonacci extends Series<number> {
  constructor(output: ChannelOutput<number>) {
    super(output, function* () {
      for (let [a, b] = [0, 1]; ; [a, b] = [b, (a + b) | 0]) yield a;
    });
  }
}

/** Writes `value` again and again. */
export class Generate<T> extends Series<T> {
  constructor(output: ChannelOutput<T>, value: NoInfer<T>) {
    super(output, function* () {
      for (;;) yield value;
    });
  }
}
