import {
  Channel,
  IllegalStateException,
  Parallel,
  PoisonException,
  PriParallel,
  ProcessInterruptedException,
  ProcessManager,
  par,
  Sequence,
  Skip,
  Stop,
} from "@jcsp/lang";
import { afterEach, describe, expect, test, vi } from "vitest";
import { REASON, settle, statesOf, track } from "./support.js";

const FAULT = new Error("the process failed");
const fail = () => Promise.reject(FAULT);
const deaf = () => new Promise(() => {});

function readFrom(end: "close" | "poison") {
  const channel = Channel.one2one();
  channel.out()[end]();
  return () => channel.in().read();
}

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe("Parallel", () => {
  test("a failure aborts the siblings, and is thrown once they have ended", async () => {
    const ended: unknown[] = [];
    const sibling = async (ctx) => {
      try {
        await new Stop().run(ctx);
      } finally {
        await settle();
        ended.push(ctx.signal.reason.cause);
      }
    };
    await expect(par(sibling, fail, (ctx) => par(sibling, ctx))).rejects.toBe(FAULT);
    expect(ended).toEqual([FAULT, FAULT]);
  });

  test("several failures make an AggregateError, without the aborts they caused", async () => {
    const other = new Error("thrown at once");
    const throwAtOnce = () => {
      throw other;
    };
    await expect(par(new Stop(), fail, throwAtOnce)).rejects.toMatchObject({
      name: "AggregateError",
      errors: [FAULT, other],
    });
  });

  test.each([
    [{}, 1000],
    [{ grace: 50 }, 50],
  ])("a sibling that ignores the signal is given its grace: %j", async (options, ms) => {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const run = track(par(deaf, fail, options));
    await settle();
    vi.advanceTimersByTime(ms - 1);
    expect(await statesOf(run)).toBe("waiting");
    vi.advanceTimersByTime(1);
    await expect(run.promise).rejects.toBe(FAULT);
  });

  test("a failure after the grace is printed", async () => {
    const printed = vi.spyOn(console, "error").mockImplementation(() => {});
    const channel = Channel.one2one();
    await expect(par(() => channel.in().read(), fail, { grace: 0 })).rejects.toBe(FAULT);
    channel.out().poison();
    await settle();
    expect(printed.mock.calls[0]).toContainEqual(expect.any(PoisonException));
  });

  test("a closed channel is a normal end, and nothing else is", async () => {
    let aborted: boolean | undefined;
    await par(readFrom("close"), (ctx) => settle().then(() => (aborted = ctx.signal.aborted)));
    expect(aborted).toBe(false);
    await expect(par(readFrom("poison"))).rejects.toThrow(PoisonException);
    await expect(par(() => Promise.reject(undefined))).rejects.toBe(undefined);
    await expect(par(() => AbortSignal.abort().throwIfAborted())).rejects.toMatchObject({ name: "AbortError" });
  });

  test("an abort reaches the processes, and one that came before starts none", async () => {
    const controller = new AbortController();
    const run = new Parallel([new Stop(), new Stop()], { grace: Infinity }).run(controller);
    controller.abort(REASON);
    await expect(run).rejects.toBe(REASON);
    const process = vi.fn();
    await expect(new Parallel([process]).run(controller)).rejects.toBe(REASON);
    expect(process).not.toHaveBeenCalled();
  });

  test("refuses what is no process", async () => {
    await expect(par(Promise.resolve() as never, new Skip())).rejects.toThrow("without calling it");
    await expect(par(new Skip(), { grase: 1 } as never)).rejects.toThrow('unknown option "grase"');
    expect(() => new Parallel([], { grace: -1 })).toThrow(RangeError);
  });
});

test.each([Parallel, PriParallel, Sequence])("a list runs again, and edits affect its next run: %#", async (List) => {
  let log = "";
  const [a, b, c] = ["a", "b", "c"].map((letter) => () => (log += letter));
  const list = new List([() => list.removeProcess(b), a, b]);
  await list.run();
  list.insertProcessAt(c, 1);
  list.addProcess([a, c]);
  await list.run();
  expect([log, list.getNumberProcesses()]).toEqual(["abcaac", 5]);
  list.removeAllProcesses();
  await list.run();
  expect(log).toBe("abcaac");
});

describe("Sequence", () => {
  test("waits for each process, and skips the rest after a failure", async () => {
    const log: number[] = [];
    const run = new Sequence([
      () => settle().then(() => log.push(1)),
      () => log.push(2),
      fail,
      () => log.push(3),
    ]).run();
    await expect(run).rejects.toBe(FAULT);
    expect(log).toEqual([1, 2]);
  });

  test("starts nothing after an abort", async () => {
    const controller = new AbortController();
    await expect(new Sequence([() => controller.abort(REASON), fail]).run(controller)).rejects.toBe(REASON);
  });
});

describe("ProcessManager", () => {
  test("starts once, and join waits for the end", async () => {
    const channel = Channel.one2one();
    const manager = new ProcessManager(() => channel.in().read());
    await manager.join();
    const joins = [track(manager.start().join()), track(manager.join())];
    expect(() => manager.start()).toThrow(IllegalStateException);
    expect(await statesOf(...joins)).toBe("waiting waiting");
    channel.out().close();
    expect(await statesOf(...joins)).toBe("resolved resolved");
  });

  test("a failure goes to whoever joins, and is reported if nobody is joining", async () => {
    const onError = vi.fn();
    await expect(new ProcessManager(fail, { onError }).start().join()).rejects.toBe(FAULT);
    expect(onError).not.toHaveBeenCalled();
    const alone = new ProcessManager(fail, { onError }).start();
    await settle();
    expect(onError.mock.calls).toEqual([[FAULT]]);
    await expect(alone.join()).rejects.toBe(FAULT);
  });

  test("an aborted join leaves the process running, and disposal interrupts it", async () => {
    const blocked: Promise<unknown>[] = [];
    {
      await using manager = new ProcessManager((ctx) => (blocked[0] = new Stop().run(ctx))).start();
      const joiner = new AbortController();
      const join = track(manager.join(joiner));
      joiner.abort(REASON);
      expect(await statesOf(join, track(blocked[0]))).toBe("rejected waiting");
    }
    await expect(blocked[0]).rejects.toThrow(ProcessInterruptedException);
  });

  test("a failure while stopping is not swallowed", async () => {
    const manager = new ProcessManager((ctx) => new Stop().run(ctx).catch(fail)).start();
    manager.stop();
    await expect(manager.join()).rejects.toBe(FAULT);
  });

  test("run is in the foreground", async () => {
    await expect(new ProcessManager(fail).run()).rejects.toBe(FAULT);
  });
});
