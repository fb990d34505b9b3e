import { getEventListeners } from "node:events";
import { Alternative, Channel, CSTimer, type Guard, Skip, Stop, select, timeout } from "@jcsp/lang";
import { ChannelFeed, FedChannelInput, mapTrigger, trigger, WaitQueue } from "@jcsp/lang/extend";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { REASON, statesOf, track } from "./support.js";

describe("select", () => {
  test("commits one case and withdraws the others", async () => {
    const [a, b, c] = Channel.one2oneArray<number>(3);
    const chosen = select({ a: a.in(), b: b.in(), c: c.out().offer(3) });
    const writes = [track(b.out().write(2)), track(a.out().write(1))];
    expect(await chosen).toEqual({ key: "b", value: 2 });
    expect([await statesOf(...writes), c.in().pending()]).toEqual(["resolved waiting", false]);
  });

  test("two at opposite ends meet, and one cannot meet itself", async () => {
    const channel = Channel.any2any<string>();
    const swap = (value: string) => select({ got: channel.in(), sent: channel.out().offer(value) }, { priority: true });
    const first = track(swap("a"));
    expect(await statesOf(first)).toBe("waiting");
    expect([await swap("b"), (await first.promise).key]).toEqual([{ key: "got", value: "a" }, "sent"]);
  });

  test("a false entry is disabled", async () => {
    expect((await select({ a: false, b: null, c: undefined, d: new Skip() })).key).toBe("d");
    expect(await statesOf(track(select({ a: false })))).toBe("waiting");
  });

  test("is fair unless it is given priority", async () => {
    const cases = { a: new Skip(), never: new Stop(), b: new Skip(), c: new Skip() };
    const counts = { a: 0, b: 0, c: 0, never: 0 };
    for (let i = 0; i < 9000; i++) counts[(await select(cases)).key]++;
    // Seven standard deviations: a fair choice strays so far less than once in 10^10 runs.
    for (const count of [counts.a, counts.b, counts.c]) expect(Math.abs(count - 3000)).toBeLessThan(315);
    for (let i = 0; i < 50; i++) expect((await select(cases, { priority: true })).key).toBe("a");
  });

  test("says what to pass instead of something that is no case", async () => {
    const channel = Channel.one2one();
    await expect(select({ a: channel } as never)).rejects.toThrow("channel.in()");
    await expect(select({ a: channel.out() } as never)).rejects.toThrow("out.offer(value)");
    await expect(select({ a: Promise.resolve() } as never)).rejects.toThrow("pass the end itself");
    expect(() => channel.out().offer(Promise.resolve())).toThrow(TypeError);
  });
});

describe("Alternative", () => {
  test("finds the one active guard among many, choice after choice", async () => {
    const channels = Channel.one2oneArray<number>(100);
    const alternative = new Alternative(Channel.getInputArray(channels));
    for (const index of [99, 0, 31, 32, 32, 64, 63]) {
      const chosen = alternative.fairSelect();
      void channels[index].out().write(index);
      expect([await chosen, await channels[index].in().read()]).toEqual([index, index]);
    }
  });

  test("a guard that wakes while its precondition is false is found later", async () => {
    const [a, b] = Channel.one2oneArray<number>(2);
    const alternative = new Alternative([a.in(), b.in(), timeout(0)]);
    expect(await alternative.select()).toBe(2);
    const chosen = track(alternative.select([false, true, false]));
    void a.out().write(1);
    expect(await statesOf(chosen)).toBe("waiting");
    void b.out().write(2);
    expect([await chosen.promise, await alternative.priSelect()]).toEqual([1, 0]);
  });

  test("refuses misuse", async () => {
    const input = Channel.one2one({ name: "jobs" }).in();
    const alternative = new Alternative([input]);
    await expect(alternative.select([true, true])).rejects.toThrow("1 guards but 2 preconditions");
    void alternative.select();
    await expect(alternative.select()).rejects.toThrow("already choosing");
    await expect(input.read()).rejects.toThrow('"jobs" is already being read');
    await expect(new Alternative([input]).select()).rejects.toThrow('"jobs" is already being read');
    expect(() => new Alternative([Channel.one2one().out().offer(1) as never])).toThrow("use select()");
  });
});

describe("timers", () => {
  const DAY = 86_400_000;
  beforeEach(() => void vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date", "performance"] }));
  afterEach(() => void vi.useRealTimers());

  function waitInEveryWay(ms: number, options?: { signal: AbortSignal }) {
    const timer = new CSTimer();
    timer.setAlarm(timer.read() + ms);
    const waits: Promise<unknown>[] = [
      timer.sleep(ms, options),
      timer.after(timer.read() + ms, options),
      new Alternative([timer]).select(options),
      select({ late: timeout(ms) }, options),
    ];
    return waits.map(track);
  }

  test.each([
    [2 ** 31 + 5, 0],
    [100 * DAY, 0],
    [1000, DAY],
    [1000, -DAY],
  ])("a wait of %i ms is exact when the wall clock jumps by %i", async (ms, jump) => {
    const timer = new CSTimer();
    const start = timer.read();
    expect(start).toBe(Date.now());
    const waits = waitInEveryWay(ms);
    vi.setSystemTime(Date.now() + jump);
    vi.advanceTimersByTime(ms - 1);
    expect(await statesOf(...waits)).toBe("waiting waiting waiting waiting");
    vi.advanceTimersByTime(1);
    expect(await statesOf(...waits)).toBe("resolved resolved resolved resolved");
    expect(timer.read() - start).toBe(ms);
  });

  test("a long wait does not keep waking", () => {
    waitInEveryWay(100 * DAY);
    const start = performance.now();
    vi.advanceTimersToNextTimer();
    expect(performance.now() - start).toBe(2 ** 31 - 1);
  });

  test("an abort leaves no timer and no listener", async () => {
    const controller = new AbortController();
    const waits = waitInEveryWay(1000, controller);
    expect([vi.getTimerCount(), getEventListeners(controller.signal, "abort").length]).toEqual([4, 1]);
    controller.abort(REASON);
    for (const { promise } of waits) await expect(promise).rejects.toBe(REASON);
    expect([vi.getTimerCount(), getEventListeners(controller.signal, "abort").length]).toEqual([0, 0]);
  });

  test("a choice that ends otherwise leaves no timer and no listener", async () => {
    const { signal } = new AbortController();
    const channel = Channel.one2one();
    await Promise.all([select({ a: channel.in(), late: timeout(1000) }, { signal }), channel.out().write(1)]);
    expect([vi.getTimerCount(), getEventListeners(signal, "abort").length]).toEqual([0, 0]);
  });

  test("moving the alarm moves a choice that is waiting for it", async () => {
    const timer = new CSTimer();
    timer.setAlarm(Infinity);
    const chosen = track(select({ timer }));
    timer.setAlarm(timer.read() + 10);
    vi.advanceTimersByTime(10);
    expect(await statesOf(chosen)).toBe("resolved");
  });

  test("a time that has passed needs no wait, and NaN is refused", async () => {
    expect(await statesOf(...waitInEveryWay(-5))).toBe("resolved resolved resolved resolved");
    await expect(new CSTimer().sleep(NaN)).rejects.toThrow(TypeError);
    expect(() => timeout("5" as never)).toThrow(TypeError);
  });
});

describe("extending", () => {
  function latch() {
    const queue = new WaitQueue<string>({ kind: "latch", name: undefined });
    const guard: Guard<string> = { isGuard: true, [trigger]: { isReady: () => false, enqueue: (w) => queue.add(w) } };
    return { queue, guard };
  }

  test("a claimed choice ignores its other cases, and starts again when released", async () => {
    const { queue, guard } = latch();
    const channel = Channel.one2one<number>();
    const chosen = track(select({ guard, input: channel.in() }));
    queue.first?.claim();
    const write = track(channel.out().write(1));
    expect(await statesOf(chosen, write)).toBe("waiting waiting");
    queue.first?.release();
    expect([await chosen.promise, queue.length]).toEqual([{ key: "input", value: 1 }, 0]);
  });

  test("mapTrigger converts the value, or rejects the call", async () => {
    const { queue, guard } = latch();
    const parsed = { [trigger]: mapTrigger(guard[trigger], (text) => JSON.parse(text)) };
    const [good, bad] = [select({ parsed }), select({ parsed })];
    queue.first?.commit("[1]");
    queue.first?.commit("[");
    await expect(bad).rejects.toThrow(SyntaxError);
    expect((await good).value).toEqual([1]);
  });

  test("a feed reports its readers, and withdraws only a value that nobody is bound to", async () => {
    const events: unknown[] = [];
    const record = (event: unknown = "taken") => void events.push(event);
    const feed = new ChannelFeed<number>({ onTaken: record, onPoison: record, onWaiting: record });
    const input = new FedChannelInput(feed);
    feed.put(1);
    expect([feed.withdraw(), feed.occupied]).toEqual([true, false]);
    const chosen = new Alternative([input as never]).select();
    feed.put(2);
    expect([await chosen, feed.withdraw(), await input.read()]).toEqual([0, false, 2]);
    input.poison(4);
    expect(events).toEqual([true, false, "taken", 4]);
    feed.fail(REASON);
    await expect(input.read()).rejects.toBe(REASON);
  });
});
