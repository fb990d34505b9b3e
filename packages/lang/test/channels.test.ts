import { Alternative, Channel, ChannelInt, IllegalStateException, PoisonException, select, timeout } from "@jcsp/lang";
import { watchPoison } from "@jcsp/lang/extend";
import { describe, expect, test } from "vitest";
import { ArrayStore, JavaStore, REASON, statesOf, track } from "./support.js";

describe("factories", () => {
  test("errors name the channel, and each channel of an array", async () => {
    const channels = Channel.one2oneArray<number>(2, { name: "jobs" });
    const [input, output] = [Channel.getInputArray(channels)[1], Channel.getOutputArray(channels)[0]];
    void input.read();
    void output.write(1);
    await expect(input.read()).rejects.toThrow('channel "jobs[1]" is already being read');
    await expect(output.write(2)).rejects.toThrow('channel "jobs[0]" is already being written');
  });

  test("each channel has its own empty clone of the store", async () => {
    const store = new ArrayStore<number>(1);
    store.put(9);
    const [a, b] = Channel.any2anyIntArray(2, store);
    await Promise.all([a.out().write(1), b.out().write(2)]);
    expect([await a.in().read(), await b.in().read(), store.values]).toEqual([1, 2, [9]]);
  });

  test("the ends are separate objects", () => {
    const channel = Channel.one2one();
    expect(["write" in channel.in(), "read" in channel.out()]).toEqual([false, false]);
  });

  test.each([
    [() => Channel.one2one({ imunity: 1 } as never), 'unknown option "imunity"'],
    [() => Channel.one2one(5 as never), "options must be an object"],
    [() => Channel.one2one({ immunity: NaN }), "immunity must be a number"],
    [() => Channel.one2one({ put() {} } as never), "no getState() method"],
    [() => Channel.one2oneSymmetric(new ArrayStore(1) as never), "cannot have a buffer"],
    [() => Channel.one2oneArray(-1), "the number of channels"],
  ])("bad arguments are refused: %#", (create, message) => expect(create).toThrow(message));

  test("a signal in the place of { signal } is refused", async () => {
    const { signal } = new AbortController();
    await expect(
      Channel.one2one()
        .in()
        .read(signal as never),
    ).rejects.toThrow("expected { signal }");
  });

  test.each([
    ["createOne2One", false, false],
    ["createAny2One", true, false],
    ["createOne2Any", false, true],
    ["createAny2Any", true, true],
  ] as const)("ChannelInt.%s has all four forms", async (name, sharedOutput, sharedInput) => {
    const create = ChannelInt[name] as typeof ChannelInt.createAny2Any;
    const store = new ArrayStore<number>(1);
    const channels = [create(), ...create(2), create(store), ...create(store, 2)];
    for (const channel of channels) {
      expect([channel.out().isShared, channel.in().isShared]).toEqual([sharedOutput, sharedInput]);
      await expect(channel.out().write(0.5)).rejects.toThrow(RangeError);
    }
    const writes = ChannelInt.getOutputArray(channels).map((output) => track(output.write(1)));
    expect(await statesOf(...writes)).toBe("waiting waiting waiting resolved resolved resolved");
  });

  test("ChannelInt.any2oneArray has both forms", async () => {
    const channels = [...ChannelInt.any2oneArray(1), ...ChannelInt.any2oneArray(new ArrayStore(1), 2)];
    expect(await statesOf(...channels.map((each) => track(each.out().write(1))))).toBe("waiting resolved resolved");
  });
});

test("a hundred thousand waiting writers are served in order", async () => {
  const channel = Channel.any2one<number>();
  const writes = Array.from({ length: 100_000 }, (_, n) => channel.out().write(n));
  let inOrder = 0;
  for (let n = 0; n < writes.length; n++) if ((await channel.in().read()) === n) inOrder++;
  await Promise.all(writes);
  expect(inOrder).toBe(writes.length);
});

test("poison carries the cause that came with the strongest", async () => {
  const channel = Channel.one2one();
  channel.out().poison(2, { cause: REASON });
  channel.in().poison(1, { cause: "weaker" });
  await expect(channel.in().read()).rejects.toMatchObject({ strength: 2, cause: REASON });
  channel.in().close();
  expect(
    await channel
      .in()
      .read()
      .catch((error) => "cause" in error),
  ).toBe(false);
});

test("watchPoison tells an idle user of either end once, unless it has stopped watching", async () => {
  const channel = Channel.one2one({ immunity: 1 });
  const told: string[] = [];
  const watch = (end, name: string) =>
    watchPoison(end, (error) => told.push(`${name} ${(error as PoisonException).strength}`));
  watch(channel.out(), "early");
  watch(channel.out(), "stopped")();
  for (const strength of [1, 2, 3]) channel.in().poison(strength);
  watch(channel.in(), "late");
  watch(channel.in(), "stopped late")();
  expect(told).toEqual([]);
  await statesOf();
  expect(told).toEqual(["early 2", "late 3"]);
});

describe("a symmetric channel", () => {
  test.each([0, 1])("is chosen by the Alternatives at both ends together (end %i first)", async (first) => {
    const channel = Channel.one2oneSymmetric<string>();
    const ends = [channel.in(), channel.out()];
    const early = track(new Alternative([ends[first]]).select());
    expect(await statesOf(early)).toBe("waiting");
    expect(await new Alternative([timeout(0), ends[1 - first]]).priSelect()).toBe(1);
    expect(await early.promise).toBe(0);
    expect(await Promise.all([channel.in().read(), channel.out().write("a")])).toEqual(["a", undefined]);
  });

  test("an end that chose something else is no longer on offer", async () => {
    const channel = Channel.one2oneSymmetric();
    expect(await new Alternative([channel.out(), timeout(0)]).select()).toBe(1);
    expect([channel.in().pending(), channel.out().pending()]).toEqual([false, false]);
  });

  test("a true pending() binds the other side", async () => {
    const channel = Channel.one2oneSymmetricInt();
    const reader = new AbortController();
    const read = select({ value: channel.in(), other: Channel.one2one().in() }, reader);
    expect(channel.out().pending()).toBe(true);
    reader.abort(REASON);
    await channel.out().write(7);
    expect(await read).toEqual({ key: "value", value: 7 });

    const chosen = new Alternative([channel.out()]).select();
    expect(channel.in().pending()).toBe(true);
    expect(await chosen).toBe(0);
  });

  test("poison makes the writing end ready, and its write throws", async () => {
    const channel = Channel.one2oneSymmetric();
    const chosen = new Alternative([channel.out()]).select();
    channel.in().poison();
    expect(await chosen).toBe(0);
    await expect(channel.out().write(1)).rejects.toThrow(PoisonException);
  });
});

describe("a store of the user's own", () => {
  test("decides the order", async () => {
    class Sorted extends ArrayStore<number> {
      override put(value: number) {
        this.values = [...this.values, value].sort((a, b) => a - b);
      }
    }
    const channel = Channel.one2one(new Sorted(3));
    for (const value of [3, 1, 2]) await channel.out().write(value);
    channel.out().close();
    const read: number[] = [];
    for await (const value of channel.in()) read.push(value);
    expect(read).toEqual([1, 2, 3]);
  });

  test.each([0, 1])("without wouldFill, of size %i, holds the writer that fills it until a read", async (size) => {
    const channel = Channel.any2one(new JavaStore<number>(size));
    const writes = [0, 1, 2].map((value) => track(channel.out().write(value)));
    for (const value of [0, 1, 2]) {
      await statesOf();
      expect(writes.filter(({ state }) => state === "resolved")).toHaveLength(size + value);
      expect(await channel.in().read()).toBe(value);
    }
  });

  test.each([
    [JavaStore, "resolved", true],
    [ArrayStore, "rejected", false],
  ])("tells an aborted writer the truth: %#", async (Store, state, pending) => {
    const channel = Channel.one2one(new Store<number>(0));
    const writer = new AbortController();
    const write = track(channel.out().write(1, writer));
    writer.abort(REASON);
    expect([await statesOf(write), channel.in().pending()]).toEqual([state, pending]);
  });

  describe.each([JavaStore, ArrayStore])("that throws (%#)", (Store) => {
    const FAULT = new Error("the store is broken");

    /** `breakOnce(method)` makes the next call of that method throw. */
    function faulty() {
      const store = new Store<number>(1);
      const channel = Channel.any2one(Object.assign(new Store<number>(1), { clone: () => store }));
      const breakOnce = (method: string, skip = 0) => {
        store[method] = (value) => {
          if (skip-- > 0) return Store.prototype[method].call(store, value);
          delete store[method];
          throw FAULT;
        };
      };
      return { input: channel.in(), output: channel.out(), breakOnce };
    }

    test("from put fails that write alone", async () => {
      const { input, output, breakOnce } = faulty();
      const read = input.read();
      breakOnce("put");
      await expect(output.write(1)).rejects.toBe(FAULT);
      await output.write(2);
      expect(await read).toBe(2);
    });

    test.each(["get", "startGet"])("from %s fails that read, and the value stays", async (method) => {
      const { input, output, breakOnce } = faulty();
      const read = method === "get" ? input.read() : input.startRead();
      breakOnce(method);
      await output.write(1);
      await expect(read).rejects.toBe(FAULT);
      expect(await input.read()).toBe(1);
    });

    test.each([0, 1])("from getState (call %i) leaves no reader behind", async (skip) => {
      const { input, output, breakOnce } = faulty();
      breakOnce("getState", skip);
      await expect(input.read()).rejects.toBe(FAULT);
      await output.write(1);
      expect(await select({ input, none: timeout(0) })).toEqual({ key: "input", value: 1 });
    });

    test("from endGet still ends the extended read", async () => {
      const { input, output, breakOnce } = faulty();
      await output.write(1);
      await input.startRead();
      breakOnce("endGet");
      expect(() => input.endRead()).toThrow(FAULT);
      expect(() => input.endRead()).toThrow(IllegalStateException);
    });

    test("from removeAll does not keep poison from a waiting writer", async () => {
      const { input, output, breakOnce } = faulty();
      await output.write(1);
      const write = output.write(2);
      breakOnce("removeAll");
      expect(() => input.poison()).toThrow(FAULT);
      await expect(write).rejects.toThrow(PoisonException);
    });
  });
});
