// The same process networks for every library whose operations are promises.
import type { Work } from "../work.js";
import { LIBRARIES, type Library, type Process } from "./libraries.js";
import { FAN_IN_WRITERS, PIPELINE_CAPACITY, times } from "./shapes.js";

type Name = keyof typeof LIBRARIES;
type Network = (library: Library, n: number, total: { sum: number }) => Process[];

function workload(network: Network): (name: Name) => Promise<(n: number) => Promise<number>> {
  return async (name) => {
    const library: Library = await LIBRARIES[name]();
    return async (n) => {
      const total = { sum: 0 };
      await library.run(network(library, n, total));
      return total.sum;
    };
  };
}

function producer(library: Library, out: unknown, first: number, end: number, stride: number): Process {
  return async (context) => {
    for (let i = first; i < end; i += stride) await library.write(out, i, context);
  };
}

function relay(library: Library, from: unknown, to: unknown, n: number, add: number): Process {
  return async (context) => {
    for (let i = 0; i < n; i++)
      await library.write(to, library.valueRead(await library.read(from, context)) + add, context);
  };
}

function consumer(library: Library, from: unknown, n: number, total: { sum: number }): Process {
  return async (context) => {
    for (let i = 0; i < n; i++) {
      const value = library.valueRead(await library.read(from, context));
      total.sum = (total.sum + value) | 0;
    }
  };
}

/** A ring of prefix, delta and successor counts upwards for a consumer: four communications for each number. */
export const commsTime = workload((library, n, total) => {
  const [a, b, c, d] = times(4, () => library.channel(0));
  const prefix: Process = async (context) => {
    for (let i = 0, value = 0; i < n; i++) {
      await library.write(a, value, context);
      value = library.valueRead(await library.read(c, context));
    }
  };
  const delta: Process = async (context) => {
    for (let i = 0; i < n; i++) {
      const value = library.valueRead(await library.read(a, context));
      await library.write(d, value, context);
      await library.write(b, value, context);
    }
  };
  return [prefix, delta, relay(library, b, c, n, 1), consumer(library, d, n, total)];
});

export const pipeline = workload((library, n, total) => {
  const channels = times(4, () => library.channel(PIPELINE_CAPACITY));
  return [
    producer(library, channels[0], 0, n, 1),
    ...times(3, (i) => relay(library, channels[i], channels[i + 1], n, 0)),
    consumer(library, channels[3], n, total),
  ];
});

export const fanIn = workload((library, n, total) => {
  const channel = library.channel(0, true);
  const writers = times(FAN_IN_WRITERS, (i) => producer(library, channel, i, n, FAN_IN_WRITERS));
  return [...writers, consumer(library, channel, n, total)];
});

export const twoWaySelect = workload((library, n, total) => {
  const { choice } = library;
  if (choice === undefined) throw new Error("this library has no choice");
  const [a, b] = times(2, () => library.channel(0));
  const chooser: Process = async () => {
    for (let i = 0; i < n; i++) {
      const value = choice.valueChosen(await choice.select(a, b));
      total.sum = (total.sum + value) | 0;
    }
  };
  return [producer(library, a, 0, n, 2), producer(library, b, 1, n, 2), chooser];
});

const TICK_MS = 5;

/** The share of its ticks that an interval timer gets while CommsTime runs. */
export async function ticks(name: Name): Promise<Work> {
  const work = await commsTime(name);
  return async (n) => {
    let count = 0;
    const timer = setInterval(() => count++, TICK_MS);
    const start = performance.now();
    const checksum = await work(n);
    clearInterval(timer);
    return { checksum, figure: (100 * count) / Math.max(1, Math.floor((performance.now() - start) / TICK_MS)) };
  };
}
