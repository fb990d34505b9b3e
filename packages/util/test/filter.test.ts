import { Alternative, Channel, ChannelClosedException, PoisonException, Skip, select, timeout } from "@jcsp/lang";
import type { ChannelInput, ChannelOutput } from "@jcsp/lang";
import { Buffer, FilteredChannel, FilteredChannelEnd, PoisonFilter, PoisonFilterException } from "@jcsp/util";
import { describe, expect, expectTypeOf, test } from "vitest";
import { failureOf, holding, isSettled, readAll } from "./support.js";

const { createFiltered } = FilteredChannelEnd;
const append = (suffix: string) => (value: string) => value + suffix;

describe.each(["One2One", "Any2One", "One2Any", "Any2Any"])("FilteredChannel.create%s", (kind) => {
  function make(...args) {
    const channel = FilteredChannel[`create${kind}`](...args);
    channel.outFilter().addWriteFilter(append("w"));
    channel.inFilter().addReadFilter({ filter: append("r") });
    return channel;
  }

  const reads = {
    read: (input) => input.read(),
    startRead: (input) => input.startRead().finally(() => input.endRead()),
    extendedRead: (input) => input.extendedRead((value) => value),
    select: async (input) => (await select({ input, late: timeout(60_000) })).value,
    iteration: async (input) => (await input[Symbol.asyncIterator]().next()).value,
  };
  const writes = {
    write: (output) => output.write("x"),
    offer: (output) => select({ sent: output.offer("x") }),
  };

  test("every way to write meets every way to read, through each filter once", async () => {
    for (const channel of [make(), make(new Buffer(1))]) {
      for (const read of Object.values(reads)) {
        for (const write of Object.values(writes)) {
          expect((await Promise.all([read(channel.in()), write(channel.out())]))[0]).toBe("xwr");
          expect((await Promise.all([write(channel.out()), read(channel.in())]))[1]).toBe("xwr");
        }
      }
    }
  });

  test("keeps its kind, its options and poison", async () => {
    const channel = make({ name: "jobs", immunity: 2 });
    expect([channel.out().isShared, channel.in().isShared]).toEqual([kind.startsWith("Any"), kind.endsWith("Any")]);
    channel.in().poison(2);
    const writing = channel.out().write("x");
    expect(await isSettled(writing)).toBe(false);
    channel.in().poison(3);
    await expect(writing).rejects.toMatchObject({ strength: 3, message: expect.stringContaining("jobs") });
    channel.out().close();
    await expect(channel.in().read()).rejects.toThrow(ChannelClosedException);
  });

  test("makes arrays of channels with separate filters", async () => {
    const [first, second, ...rest] = FilteredChannel[`create${kind}`](2, new Buffer(1));
    first.inFilter().addReadFilter(append("!"));
    await second.out().write("x");
    expect([await second.in().read(), rest]).toEqual(["x", []]);
  });
});

test("filters apply in order of index, and can be listed and removed", async () => {
  const input = createFiltered(holding(["", "", ""]));
  const [a, b, c] = ["a", "b", "c"].map(append);
  input.addReadFilter(a);
  input.addReadFilter(b, 0);
  input.addReadFilter(c, 99);
  expect([await input.read(), input.getReadFilterCount(), input.getReadFilter(1)]).toEqual(["bac", 3, a]);
  input.removeReadFilter(a);
  input.removeReadFilter(0);
  expect(await input.read()).toBe("c");
  for (const absent of [a, 1, -1, 0.5]) expect(() => input.removeReadFilter(absent)).toThrow(RangeError);
  expect(() => input.getReadFilter(1)).toThrow(RangeError);
  expect(() => input.addReadFilter(a, -1)).toThrow(RangeError);
  for (const wrong of [null, {}, [a]]) expect(() => input.addReadFilter(wrong as never)).toThrow(TypeError);
  expect(input.getReadFilterCount()).toBe(1);
});

test("a filter may remove itself without the next being skipped", async () => {
  const once = (value: string) => (input.removeReadFilter(once), `${value}1`);
  const input = createFiltered(holding(["a", "b"]), once, append("2"));
  expect(await readAll(input)).toEqual(["a12", "b2"]);
});

test("a filtered input is a guard, and choosing it runs no filter", async () => {
  const channel = Channel.one2one<string>();
  let calls = 0;
  const input = createFiltered(createFiltered(channel.in(), append("1")), (value) => (calls++, `${value}2`));
  const choosing = new Alternative([input]).select();
  expect(input.pending()).toBe(false);
  void channel.out().write("x");
  expect([await choosing, input.pending(), calls]).toEqual([0, true, 0]);
  expect(await select({ input })).toEqual({ key: "input", value: "x12" });
  expect(() => new Alternative([createFiltered(Channel.one2any().in()) as never])).toThrow("shared");
});

test("a filtered symmetric output is still a guard", async () => {
  const channel = Channel.one2oneSymmetric<string>();
  const output = createFiltered(channel.out(), append("!"));
  const reading = channel.in().read();
  expect(await new Alternative([output]).select()).toBe(0);
  await output.write("x");
  expect(await reading).toBe("x!");
});

test("an extended read holds the writer, and is ended if the filter throws", async () => {
  const channel = FilteredChannel.createOne2One<string>();
  const writing = channel.out().write("a");
  await channel.in().startRead();
  expect(await isSettled(writing)).toBe(false);
  channel.in().endRead();
  await writing;
  channel.inFilter().addReadFilter(new PoisonFilter());
  await Promise.all([channel.out().write("b"), failureOf(channel.in().startRead())]);
  channel.inFilter().removeReadFilter(0);
  expect((await Promise.all([channel.in().read(), channel.out().write("c")]))[0]).toBe("c");
});

test("a PoisonFilter bars an end without closing the channel", async () => {
  const channel = FilteredChannel.createOne2One(new Buffer<string>(2));
  const bar = new PoisonFilter("no entry");
  channel.outFilter().addWriteFilter(bar);
  const error = await failureOf(channel.out().write("a"));
  expect(error).toBeInstanceOf(PoisonException);
  expect(error).toMatchObject({ strength: 2 ** 31 - 1, message: "no entry", code: "JCSP_POISON_FILTER" });
  await expect(select({ sent: channel.out().offer("a") })).rejects.toThrow(PoisonFilterException);
  expect((await select({ skip: new Skip(), sent: channel.out().offer("a") }, { priority: true })).key).toBe("skip");
  expect([channel.in().pending(), channel.outFilter().getWriteFilter(0)]).toEqual([false, bar]);
  channel.outFilter().removeWriteFilter(bar);
  expect(channel.outFilter().getWriteFilterCount()).toBe(0);
  await channel.out().write("b");
  channel.inFilter().addReadFilter(bar);
  await expect(readAll(channel.in())).rejects.toThrow(PoisonFilterException);
});

test("an aborted read takes nothing, and an async filter is refused", async () => {
  const input = createFiltered(holding(["a"]), (async (value) => value) as never);
  await expect(input.read({ signal: AbortSignal.abort("stop") })).rejects.toBe("stop");
  await expect(input.read()).rejects.toThrow("not a promise");
});

test("a wrapper has the type of the end that it wraps", () => {
  const [unshared, shared] = [Channel.one2one<number>(), Channel.any2any<number>()];
  expectTypeOf(createFiltered(unshared.in(), (n) => n + 1).pending()).toEqualTypeOf<boolean>();
  expectTypeOf(createFiltered(shared.in())).not.toHaveProperty("pending");
  expectTypeOf(createFiltered(shared.out()).isShared).toEqualTypeOf<true>();
  expectTypeOf(createFiltered(shared.out())).toHaveProperty("offer");
  expectTypeOf(createFiltered(unshared.out() as ChannelOutput<number>)).not.toHaveProperty("offer");
  expectTypeOf(createFiltered(unshared.in())).toExtend<ChannelInput<number>>();
  expect(() => createFiltered(unshared as never)).toThrow("channel.in()");
});
