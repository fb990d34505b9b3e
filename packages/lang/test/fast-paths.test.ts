// The short cuts that are taken for speed must not show.
import { getEventListeners } from "node:events";
import { Alternative, Channel, IllegalStateException, PoisonException, par, select } from "@jcsp/lang";
import { trigger, waitFor } from "@jcsp/lang/extend";
import { describe, expect, test } from "vitest";

const listenersOf = (signal) => getEventListeners(signal, "abort").length;
const nextTurn = () => new Promise(setImmediate);

function talk(signal, times, afterwards = async () => {}) {
  const channel = Channel.one2one();
  const writer = async () => {
    for (let i = 0; i < times; i++) await channel.out().write(i, { signal });
  };
  const reader = async () => {
    for (let i = 0; i < times; i++) await channel.in().read({ signal });
    await afterwards();
  };
  return [writer, reader] as const;
}

describe("a busy signal", () => {
  test("has no listener once its Parallel has ended, even inside another", async () => {
    const { signal } = new AbortController();
    await par(async () => {
      await par(...talk(signal, 500));
      expect(listenersOf(signal)).toBe(0);
    });
  });

  test("has none once its operations have ended, outside a Parallel", async () => {
    const { signal } = new AbortController();
    await Promise.all(talk(signal, 500).map((process) => process()));
    expect(listenersOf(signal)).toBe(0);
  });

  test("loses its listener with the next turn, in a Parallel that goes on", async () => {
    const { signal } = new AbortController();
    await par(
      ...talk(signal, 500, async () => {
        await nextTurn();
        expect(listenersOf(signal)).toBe(0);
      }),
    );
  });

  test.each([0, 2])("still aborts at once after %i turns, and then has no listener", async (turns) => {
    const controller = new AbortController();
    const { signal } = controller;
    await par(
      ...talk(signal, 500, async () => {
        const channel = Channel.one2one();
        const write = channel.out().write(1, { signal });
        for (let i = 0; i < turns; i++) await nextTurn();
        controller.abort("stop");
        expect([channel.in().pending(), listenersOf(signal)]).toEqual([false, 0]);
        await expect(write).rejects.toBe("stop");
      }),
    );
  });
});

describe("a call that waits alone at a channel", () => {
  test("keeps its signal and its place when others come", async () => {
    const channel = Channel.any2one();
    const controller = new AbortController();
    const writes = [channel.out().write("a", controller), channel.out().write("b"), channel.out().write("c")];
    controller.abort("stop");
    await expect(writes[0]).rejects.toBe("stop");
    expect([await channel.in().read(), await channel.in().read()]).toEqual(["b", "c"]);
    expect(listenersOf(controller.signal)).toBe(0);
  });

  test("is seen by a choice, a second user and poison", async () => {
    const [a, b] = Channel.one2oneArray(2);
    const controller = new AbortController();
    const write = a.out().write(1, controller);
    expect(await new Alternative([b.in(), a.in()]).priSelect()).toBe(1);
    controller.abort();
    expect(await select({ b: b.in(), a: a.in() })).toEqual({ key: "a", value: 1 });
    await write;

    const read = a.in().read();
    await expect(a.in().read()).rejects.toBeInstanceOf(IllegalStateException);
    a.out().poison(3);
    await expect(read).rejects.toBeInstanceOf(PoisonException);
  });
});

test("the calls that share a signal are aborted oldest first", async () => {
  const controller = new AbortController();
  const order: number[] = [];
  const channels = Channel.one2oneArray(4);
  const calls = channels.map((channel, i) =>
    (i % 2 ? waitFor(channel.in()[trigger], controller) : channel.in().read(controller)).catch(() => order.push(i)),
  );
  const write = channels[1].out().write(0);
  controller.abort();
  await Promise.all([write, ...calls]);
  expect(order).toEqual([0, 2, 3]);
});

test("a choice that starts again while it is starting leaves no listener", async () => {
  const { signal } = new AbortController();
  const channel = Channel.one2one();
  let fickle = true;
  const guard = {
    [trigger]: {
      isReady: () => fickle,
      enqueue(waiter) {
        if (!fickle) return;
        fickle = false;
        waiter.claim();
        waiter.release();
      },
    },
  };
  const chosen = select({ guard, next: channel.in() }, { signal });
  await channel.out().write(1);
  expect(await chosen).toEqual({ key: "next", value: 1 });
  expect(listenersOf(signal)).toBe(0);
});
