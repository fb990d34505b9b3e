import { Channel, ChannelDataStore, IllegalStateException, JCSPError } from "@jcsp/lang";
import * as util from "@jcsp/util";
import { describe, expect, test } from "vitest";
import { atRest } from "./support.js";

const { EMPTY, NONEMPTYFULL, FULL } = ChannelDataStore;

/** What each buffer of size 2 holds after being offered 1 to 4, and the least size that it takes. */
const KINDS = [
  { name: "ZeroBuffer", least: undefined, holds: [1], state: FULL },
  { name: "Buffer", least: 0, holds: [1, 2, 3], state: FULL },
  { name: "InfiniteBuffer", least: 1, holds: [1, 2, 3, 4], state: NONEMPTYFULL },
  { name: "OverFlowingBuffer", least: 1, holds: [1, 2], state: NONEMPTYFULL },
  { name: "OverWritingBuffer", least: 1, holds: [1, 4], state: NONEMPTYFULL },
  { name: "OverWriteOldestBuffer", least: 1, holds: [3, 4], state: NONEMPTYFULL },
];

function fill(store) {
  for (const value of [1, 2, 3, 4]) if (store.getState() !== FULL) store.put(value);
  return store;
}

function drain(store) {
  const values: unknown[] = [];
  while (store.getState() !== EMPTY) values.push(store.get());
  return values;
}

describe.each(KINDS.flatMap((kind) => [kind, { ...kind, name: `${kind.name}Int` }]))("$name", (kind) => {
  const Store = util[kind.name];

  test("a clone is empty, of the same class and size, and separate", () => {
    const original = fill(new Store(2));
    const clone = original.clone();
    expect(clone.constructor).toBe(Store);
    expect(clone.getState()).toBe(EMPTY);
    expect(fill(clone).getState()).toBe(kind.state);
    expect([drain(clone), drain(original)]).toEqual([kind.holds, kind.holds]);
  });

  test("removeAll empties it, and taking from it then throws", () => {
    const store = fill(new Store(2));
    store.startGet();
    store.removeAll();
    expect(() => store.get()).toThrow(IllegalStateException);
    expect(() => store.startGet()).toThrow(IllegalStateException);
    fill(store).endGet();
    expect(drain(store)).toEqual(kind.holds);
  });

  if (kind.least !== undefined)
    test("refuses a size that it cannot have", () => {
      const SizeError = kind.name.endsWith("Int") ? util.BufferIntSizeError : util.BufferSizeError;
      expect(new Store(kind.least).getState()).toBe(EMPTY);
      for (const size of [kind.least! - 1, 1.5, Number.NaN, Infinity, "2", null]) {
        expect(() => new Store(size)).toThrow(SizeError);
        expect(() => new Store(size)).toThrow(`${kind.name}: the size must be`);
      }
    });

  if (kind.name.endsWith("Int"))
    test("holds the whole int32 range and refuses the rest", async () => {
      const store = new Store(2);
      for (const value of [-(2 ** 31), 2 ** 31 - 1]) {
        store.put(value);
        expect(store.get()).toBe(value);
      }
      for (const value of [2 ** 31, 0.5, "1", 1n, undefined]) expect(() => store.put(value)).toThrow(RangeError);
      expect(store.getState()).toBe(EMPTY);
    });

  if (!kind.name.endsWith("Int"))
    test("does not keep a consumed or dropped value alive", async () => {
      const consumers = [
        drain,
        (store) => store.removeAll(),
        (store) => (store.startGet(), store.endGet(), drain(store)),
      ];
      const references: WeakRef<object>[] = [];
      const stores = consumers.map((consume) => {
        const store = new Store(2);
        for (let i = 0; i < 4 && store.getState() !== FULL; i++) {
          const value = {};
          references.push(new WeakRef(value));
          store.put(value);
        }
        consume(store);
        return store;
      });
      await atRest();
      gc!();
      expect(references.filter((reference) => reference.deref())).toEqual([]);
      expect(stores.map((store) => store.getState())).toEqual([EMPTY, EMPTY, EMPTY]);
    });
});

test("a size error is a JCSPError with a stable code, whichever form throws it", () => {
  expect(() => new util.BufferInt(-1)).toThrow(util.BufferSizeError);
  expect(() => new util.Buffer(-1)).toThrow(JCSPError);
  expect(() => new util.Buffer(-1)).toThrow(expect.objectContaining({ code: "JCSP_BUFFER_SIZE" }));
});

test("a buffered channel does not keep a value that has been read", async () => {
  const channel = Channel.one2one(new util.Buffer<object>(4));
  const reference = await (async () => {
    await channel.out().write({});
    return new WeakRef(await channel.in().read());
  })();
  await atRest();
  gc!();
  expect(reference.deref()).toBeUndefined();
  expect(channel.in().pending()).toBe(false);
});

test.each([util.InfiniteBuffer<number>, util.InfiniteBufferInt])("%o keeps order as it grows and shrinks", (Store) => {
  const store = new Store(1);
  const taken: unknown[] = [];
  for (let i = 0; i < 9000; i++) {
    store.put(i);
    if (i % 3 === 0) taken.push(store.get());
  }
  expect([...taken, ...drain(store)]).toEqual([...Array(9000).keys()]);
});

test("a huge size costs nothing until it is used", () => {
  expect(drain(fill(new util.BufferInt(Number.MAX_SAFE_INTEGER)))).toEqual([1, 2, 3, 4]);
});
