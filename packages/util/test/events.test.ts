import { EventEmitter, getEventListeners } from "node:events";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { Alternative, Channel } from "@jcsp/lang";
import { EventOverflowError, fromEvents, toEvents } from "@jcsp/util";
import { describe, expect, test } from "vitest";
import { failureOf, holding, readAll, take } from "./support.js";

const boom = new Error("boom");

function emitting(options?) {
  const emitter = new EventEmitter();
  const input = fromEvents<number>(emitter, "n", { end: "end", ...options });
  const emit = (...values) => values.forEach((value) => emitter.emit("n", value));
  return { emitter, input, emit };
}

describe("fromEvents", () => {
  test("gives an EventTarget's events until the end event, and removes its listeners", async () => {
    const target = new EventTarget();
    const input = fromEvents(target, "tick", { end: "done" });
    const events = ["tick", "other", "tick", "done", "tick"].map((type) => new Event(type));
    for (const event of events) target.dispatchEvent(event);
    expect((await readAll(input)).map((event) => events.indexOf(event))).toEqual([0, 2]);
    expect(["tick", "done"].flatMap((type) => getEventListeners(target, type))).toEqual([]);
  });

  test("reads the lines of a real emitter", async () => {
    const lines = createInterface({ input: Readable.from(["a\nb", "\nc"]) });
    expect(await readAll(fromEvents<string>(lines, "line", { end: "close" }))).toEqual(["a", "b", "c"]);
  });

  test.each(["error event", "abort"])("an %s is thrown after the waiting events", async (how) => {
    const controller = new AbortController();
    const { emitter, input, emit } = emitting({ signal: controller.signal });
    emit(1, 2);
    if (how === "abort") controller.abort(boom);
    else emitter.emit("error", boom);
    expect(emitter.eventNames()).toEqual([]);
    expect([await take(input, 2), await failureOf(input.read())]).toEqual([[1, 2], boom]);
  });

  test("error events can be read as values, or left alone", async () => {
    const emitter = new EventEmitter();
    const [errors, others] = [fromEvents(emitter, "error"), fromEvents(emitter, "n", { error: null })];
    emitter.emit("error", boom);
    expect([await errors.read(), errors.pending(), others.pending()]).toEqual([boom, false, false]);
  });

  test("closing or poisoning the end, or a signal that is already aborted, leaves no listener", () => {
    const [closed, poisoned, aborted] = [emitting(), emitting(), emitting({ signal: AbortSignal.abort() })];
    closed.emit(1, 2);
    closed.input.close();
    poisoned.input.poison(0);
    expect(poisoned.emitter.listenerCount("n")).toBe(1);
    poisoned.input.poison();
    expect([closed, poisoned, aborted].flatMap(({ emitter }) => emitter.eventNames())).toEqual([]);
  });

  test("by default it holds 1024 events, and overflow is an error after them", async () => {
    const { emitter, input, emit } = emitting();
    const values = [...Array(1024).keys()];
    emit(...values);
    expect(emitter.listenerCount("n")).toBe(1);
    emit(-1);
    expect(emitter.listenerCount("n")).toBe(0);
    expect(await take(input, 1024)).toEqual(values);
    await expect(input.read()).rejects.toThrow(EventOverflowError);
  });

  test.each([
    ["dropOldest", 3, [3, 4, 5]],
    ["dropOldest", 1, [5]],
    ["dropNewest", 3, [1, 2, 3]],
  ])("%s with capacity %i", async (overflow, capacity, kept) => {
    const { emitter, input, emit } = emitting({ overflow, capacity });
    emit(1, 2, 3, 4, 5);
    emitter.emit("end");
    expect([await readAll(input), input.dropped]).toEqual([kept, 5 - capacity]);
  });

  test("dropOldest spares an event that an Alternative has chosen", async () => {
    const { emitter, input, emit } = emitting({ overflow: "dropOldest", capacity: 2 });
    emit(1);
    await new Alternative([input]).select();
    emit(2, 3);
    emitter.emit("end");
    expect(await readAll(input)).toEqual([1, 3]);
  });

  test("refuses bad arguments before it listens", () => {
    const emitter = new EventEmitter();
    for (const options of [{ capacity: 0 }, { overflow: "block" }, { size: 1 }, { signal: 1 }]) {
      expect(() => fromEvents(emitter, "n", options as never)).toThrow(/capacity|overflow|unknown option|signal/);
    }
    expect(() => fromEvents({} as never, "n")).toThrow("EventTarget or an EventEmitter");
    expect(() => fromEvents(emitter, undefined as never)).toThrow("name of the event");
    expect(emitter.eventNames()).toEqual([]);
  });
});

describe("toEvents", () => {
  test("dispatches CustomEvents, and then the end event", async () => {
    const target = new EventTarget();
    const seen = readAll(fromEvents<CustomEvent<number>>(target, "n", { end: "done" }));
    await toEvents(holding([1, 2]), target, "n", { end: "done" });
    expect((await seen).map((event) => event.detail)).toEqual([1, 2]);
  });

  test("poison rejects and becomes the error event", async () => {
    const { emitter, input } = emitting();
    const error = await failureOf(toEvents(holding([1], 4), emitter, "n", { error: "error" }));
    expect([error.strength, await input.read()]).toEqual([4, 1]);
    expect(await failureOf(input.read())).toBe(error);
  });

  test("a listener's error fails the write that caused it", async () => {
    const channel = Channel.one2one<number>();
    const emitter = new EventEmitter().on("n", () => {
      throw boom;
    });
    const [sending, writing] = [toEvents(channel.in(), emitter, "n"), channel.out().write(1)].map(failureOf);
    expect([await sending, (await writing).cause]).toEqual([boom, boom]);
  });

  test("an abort leaves the channel open", async () => {
    const channel = Channel.one2one<number>();
    const sending = toEvents(channel.in(), new EventEmitter(), "n", { signal: AbortSignal.timeout(1) });
    await expect(sending).rejects.toMatchObject({ name: "TimeoutError" });
    expect(channel.in().pending()).toBe(false);
  });
});
