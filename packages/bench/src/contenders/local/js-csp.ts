// The networks of workloads.ts as js-csp's generator processes.
import { loadPeer, type Work } from "../work.js";
import { FAN_IN_WRITERS, PIPELINE_CAPACITY, times } from "./shapes.js";

type Process<Result = void> = Generator<unknown, Result, number>;

const { default: csp } = await loadPeer<{
  default: {
    chan(capacity?: number): unknown;
    put(channel: unknown, value: number): unknown;
    take(channel: unknown): unknown;
    alts(channels: unknown[]): unknown;
    spawn(process: Generator<unknown, unknown, never>): unknown;
    takeAsync(channel: unknown, callback: (value: { sum: number }) => void): void;
  };
}>("js-csp");

function* producer(out: unknown, first: number, end: number, stride: number): Process {
  for (let i = first; i < end; i += stride) yield csp.put(out, i);
}

function* relay(from: unknown, to: unknown, n: number, add: number): Process {
  for (let i = 0; i < n; i++) yield csp.put(to, (yield csp.take(from)) + add);
}

function* consumer(from: unknown, n: number): Process<{ sum: number }> {
  let sum = 0;
  for (let i = 0; i < n; i++) sum = (sum + (yield csp.take(from))) | 0;
  return { sum };
}

function sumOf(last: Generator<unknown, { sum: number }, never>, others: Process[]): Promise<number> {
  for (const process of others) csp.spawn(process);
  return new Promise((resolve) => csp.takeAsync(csp.spawn(last), ({ sum }) => resolve(sum)));
}

export const commsTime = (): Work => (n) => {
  const [a, b, c, d] = times(4, () => csp.chan());
  function* prefix(): Process {
    for (let i = 0, value = 0; i < n; i++) {
      yield csp.put(a, value);
      value = yield csp.take(c);
    }
  }
  function* delta(): Process {
    for (let i = 0; i < n; i++) {
      const value = yield csp.take(a);
      yield csp.put(d, value);
      yield csp.put(b, value);
    }
  }
  return sumOf(consumer(d, n), [prefix(), delta(), relay(b, c, n, 1)]);
};

export const pipeline = (): Work => (n) => {
  const stages = times(4, () => csp.chan(PIPELINE_CAPACITY));
  const relays = times(3, (i) => relay(stages[i], stages[i + 1], n, 0));
  return sumOf(consumer(stages[3], n), [producer(stages[0], 0, n, 1), ...relays]);
};

export const fanIn = (): Work => (n) => {
  const channel = csp.chan();
  return sumOf(
    consumer(channel, n),
    times(FAN_IN_WRITERS, (i) => producer(channel, i, n, FAN_IN_WRITERS)),
  );
};

export const twoWaySelect = (): Work => (n) => {
  const channels = times(2, () => csp.chan());
  function* chooser(): Generator<unknown, { sum: number }, { value: number }> {
    let sum = 0;
    for (let i = 0; i < n; i++) sum = (sum + (yield csp.alts(channels)).value) | 0;
    return { sum };
  }
  return sumOf(
    chooser(),
    times(2, (i) => producer(channels[i], i, n, 2)),
  );
};
