// Each library whose operations are promises, behind one interface. A process loads only one, so the calls inline.
import { type ChannelInput, type ChannelOutput, Channel, Parallel, select, type WaitOptions } from "@jcsp/lang";
import { Buffer } from "@jcsp/util";
import { loadPeer } from "../work.js";

type Context = WaitOptions | undefined;
export type Process = (context: Context) => Promise<void>;

/** `C` is a channel, `R` what a read gives and `S` what a choice gives. */
export interface Library<C = unknown, R = unknown, S = unknown> {
  channel(capacity: number, manyWriters?: boolean): C;
  write(channel: C, value: number, context: Context): unknown;
  read(channel: C, context: Context): Promise<R>;
  valueRead(result: R): number;
  readonly choice?: { select(a: C, b: C): Promise<S>; valueChosen(result: S): number };
  run(processes: Process[]): Promise<unknown>;
}

const valueRead = (value: number): number => value;
const run = (processes: Process[]): Promise<unknown> => Promise.all(processes.map((process) => process(undefined)));

interface Ends {
  readonly input: ChannelInput<number>;
  readonly output: ChannelOutput<number>;
}

function jcspPassing(contextFor: (context: WaitOptions) => Context): Library<Ends, number, { value: number }> {
  return {
    channel(capacity, manyWriters) {
      const channel = (manyWriters ? Channel.any2one : Channel.one2one)(
        capacity > 0 ? new Buffer<number>(capacity) : undefined,
        {},
      );
      return { input: channel.in(), output: channel.out() };
    },
    write: (channel, value, context) => channel.output.write(value, context),
    read: (channel, context) => channel.input.read(context),
    valueRead,
    choice: { select: (a, b) => select({ a: a.input, b: b.input }), valueChosen: ({ value }) => value },
    run: (processes) => new Parallel(processes.map((process) => (context) => process(contextFor(context)))).run(),
  };
}

const DONE = Promise.resolve();

/** A rendezvous of one writer and one reader, with no checks, cancellation, choice or fairness to the host. */
export class Rendezvous {
  #reader: ((value: number) => void) | undefined;
  #writer: (() => void) | undefined;
  #value = 0;

  write(value: number): Promise<void> {
    if (this.#reader === undefined) {
      this.#value = value;
      return new Promise((resolve) => (this.#writer = resolve));
    }
    this.#reader(value);
    this.#reader = undefined;
    return DONE;
  }

  read(): Promise<number> {
    if (this.#writer === undefined) return new Promise((resolve) => (this.#reader = resolve));
    this.#writer();
    this.#writer = undefined;
    return Promise.resolve(this.#value);
  }
}

interface Medium {
  chan(capacity?: number): object;
  put(channel: object, value: number): Promise<boolean>;
  take(channel: object): Promise<number>;
  any(...channels: object[]): Promise<[number, object]>;
}

interface ThingChannel {
  write(value: number): Promise<boolean>;
  read(): Promise<number>;
}

interface Thing {
  channel(capacity: number): ThingChannel;
  select(...channels: ThingChannel[]): Promise<[number, object]>;
}

interface Stream {
  readonly writer: WritableStreamDefaultWriter<number>;
  readonly reader: ReadableStreamDefaultReader<number>;
}

export const LIBRARIES = {
  jcsp: () => jcspPassing(() => undefined),
  jcspWithContext: () => jcspPassing((context) => context),
  jcspWithOneSignal() {
    const { signal } = new AbortController();
    return jcspPassing(() => ({ signal }));
  },
  jcspWithOwnSignals: () => jcspPassing(() => ({ signal: new AbortController().signal })),

  floor: (): Library<Rendezvous, number> => ({
    channel: () => new Rendezvous(),
    write: (channel, value) => channel.write(value),
    read: (channel) => channel.read(),
    valueRead,
    run,
  }),

  async medium(): Promise<Library<object, number, [number, object]>> {
    const medium = (await loadPeer<{ default: Medium }>("medium")).default;
    return {
      channel: (capacity) => medium.chan(capacity || undefined),
      write: (channel, value) => medium.put(channel, value),
      read: (channel) => medium.take(channel),
      valueRead,
      choice: { select: (a, b) => medium.any(a, b), valueChosen: (result) => result[0] },
      run,
    };
  },

  async thing(): Promise<Library<ThingChannel, number, [number, object]>> {
    const thing = { ...(await loadPeer<Thing>("@thi.ng/csp")) };
    return {
      // A write resolves when its value is read, so the least capacity, 1, is a rendezvous.
      channel: (capacity) => thing.channel(capacity || 1),
      write: (channel, value) => channel.write(value),
      read: (channel) => channel.read(),
      valueRead,
      choice: { select: (a, b) => thing.select(a, b), valueChosen: (result) => result[0] },
      run,
    };
  },

  streams: (): Library<Stream, ReadableStreamReadResult<number>> => ({
    channel(highWaterMark) {
      const { writable, readable } = new TransformStream<number, number>({}, {}, { highWaterMark });
      return { writer: writable.getWriter(), reader: readable.getReader() };
    },
    write: (channel, value) => channel.writer.write(value),
    read: (channel) => channel.reader.read(),
    valueRead: ({ value }) => value as number,
    run,
  }),
} satisfies Record<string, () => Library | Promise<Library>>;
