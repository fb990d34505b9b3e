import { Channel, ChannelClosedException, PoisonException } from "@jcsp/lang";
import type { AltingChannelInput, ChannelInput } from "@jcsp/lang";
import { InfiniteBuffer } from "@jcsp/util";

/** Lets everything that can happen without a timer or I/O happen. */
export async function atRest() {
  for (let turn = 0; turn < 8; turn++) await new Promise(setImmediate);
}

/** An input that holds `values`, and after them is closed, poisoned with a strength, or left open. */
export function holding<T>(values: readonly T[], then: "close" | "open" | number = "close"): AltingChannelInput<T> {
  const channel = Channel.one2one(new InfiniteBuffer<T>());
  for (const value of values) void channel.out().write(value);
  if (then === "close") channel.out().close();
  else if (then !== "open") channel.out().poison(then);
  return channel.in();
}

export async function readAll<T>(source: AsyncIterable<T>) {
  const values: T[] = [];
  for await (const value of source) values.push(value);
  return values;
}

export async function take<T>(input: ChannelInput<T>, count: number) {
  const values: T[] = [];
  while (values.length < count) values.push(await input.read());
  return values;
}

/** What a call rejects with. */
export function failureOf(call: Promise<unknown>) {
  return call.then(
    (value) => Promise.reject(new Error(`resolved with ${String(value)}`)),
    (error) => error,
  );
}

/** Repeats `transfer` until it throws, and gives "close" or the strength of the poison. */
export async function ending(transfer: () => Promise<unknown>) {
  try {
    for (;;) await transfer();
  } catch (error) {
    if (!(error instanceof PoisonException)) throw error;
    return error instanceof ChannelClosedException ? "close" : error.strength;
  }
}

export async function isSettled(call: Promise<unknown>) {
  let settled = false;
  const mark = () => (settled = true);
  call.then(mark, mark);
  await atRest();
  return settled;
}
