// Every ready-made process, stopped in every way from every end.
import { Channel } from "@jcsp/lang";
import * as plug from "@jcsp/util/plugnplay";
import { describe, expect, test } from "vitest";
import { ending, failureOf, isSettled } from "./support.js";

interface Shape {
  ins: number;
  outs: number;
  args: (ins, outs) => unknown[];
  /** What to feed it; 0 by default. */
  value?: unknown;
  /** The inputs that must all be closed to end it, where one is not enough. */
  closers?: number[][];
}

const flat = (ins: number, outs: number): Shape => ({ ins, outs, args: (i, o) => [...i, ...o] });
const after = (first: unknown): Shape => ({ ins: 1, outs: 1, args: (i, o) => [first, ...i, ...o] });
const each = (names: string, shape: Shape) => Object.fromEntries(names.split(" ").map((name) => [name, shape]));
const gathering: Shape = { ins: 3, outs: 1, args: (i, o) => [i, ...o] };
const scattering: Shape = { ins: 1, outs: 2, args: (i, o) => [...i, o] };

const SHAPES: Record<string, Shape> = {
  ...each("Numbers Squares Fibonacci", flat(0, 1)),
  Generate: { ins: 0, outs: 1, args: (_, o) => [...o, 1] },
  Regular: { ins: 0, outs: 1, args: (_, o) => [...o, 1, 1] },
  BlackHole: flat(1, 0),
  Printer: { ins: 1, outs: 0, args: (i) => [...i, "", "", { print() {} }] },
  ...each("Identity Tail Successor Integrate Pairs", flat(1, 1)),
  ...each("Prefix Mult FixedDelay", after(1)),
  Sign: after("s"),
  Substitute: { ins: 1, outs: 1, args: (i, o) => [...i, ...o, 1] },
  ...each("Plus Times And Or Xor Nand Nor", flat(2, 1)),
  ...each("Delta Demultiplex", scattering),
  Deparaplex: { ...scattering, value: [0, 0] },
  Delta2: flat(1, 2),
  ...each("Plex Multiplex Merge", { ...gathering, closers: [[0, 1, 2]] }),
  ...each("Plex2 Merge2", { ...flat(2, 1), closers: [[0, 1]] }),
  Paraplex: gathering,
  Regulate: { ins: 2, outs: 1, args: (i, o) => [...i, ...o, 1], closers: [[0]] },
  DynamicDelta: { ins: 2, outs: 2, args: (i, o) => [...i, o], closers: [[0]] },
};

test("the table covers every process that has several ends or runs for ever", () => {
  expect([...Object.keys(SHAPES), "ProcessRead", "ProcessWrite"].sort()).toEqual(Object.keys(plug).sort());
});

describe.each(Object.entries(SHAPES))("%s", (name, shape) => {
  /** Shared ends are neither guards nor exclusive, so they show that the process needs only the plain types. */
  function start(signal?: AbortSignal) {
    const [ins, outs] = [shape.ins, shape.outs].map((count) => Channel.any2anyArray<unknown>(count));
    const process = new plug[name](...shape.args(Channel.getInputArray(ins), Channel.getOutputArray(outs)));
    return { ins, outs, running: process.run({ signal }) as Promise<void> };
  }

  const stop = (end, how) => (how === "close" ? end.close() : end.poison(how));

  if (shape.ins > 0)
    test.each(["close", 7])("passes %s from an input to every end", async (how) => {
      const singly = [...Array(shape.ins).keys()].map((index) => [index]);
      for (const indexes of (how === "close" && shape.closers) || singly) {
        const { ins, outs, running } = start();
        for (const index of indexes) stop(ins[index].out(), how);
        const endings = await Promise.all(outs.map((channel) => ending(() => channel.in().read())));
        await running;
        for (const channel of ins) endings.push(await ending(() => channel.out().write(0)));
        expect(endings).toEqual(Array(shape.ins + shape.outs).fill(how));
      }
    });

  const fromOutput = name === "DynamicDelta" ? [7] : ["close", 7];
  if (shape.outs > 0)
    test.each(fromOutput)("passes %s from an output to every end", async (how) => {
      for (let index = 0; index < shape.outs; index++) {
        const { ins, outs, running } = start();
        stop(outs[index].in(), how);
        const writers = (name === "DynamicDelta" ? ins.slice(0, 1) : ins).map((channel) => {
          let sent = 0;
          // 0, 0, 1, 1… makes a Demultiplex use both its outputs.
          return ending(() => channel.out().write(shape.value ?? (sent++ >> 1) % 2));
        });
        const endings = await Promise.all([...writers, ...outs.map((channel) => ending(() => channel.in().read()))]);
        await running;
        expect(new Set(endings)).toEqual(new Set([how]));
      }
    });

  test.each(["idle", "holding a value"])("heeds its signal when %s, and leaves its channels open", async (state) => {
    const controller = new AbortController();
    const { ins, outs, running } = start(controller.signal);
    const fed = state === "idle" ? [] : name === "DynamicDelta" ? ins.slice(0, 1) : ins;
    const writes = fed.flatMap((channel) => [0, 0].map(() => channel.out().write(shape.value ?? 0, controller)));
    const settled = Promise.allSettled(writes);
    expect(await isSettled(running)).toBe(false);
    controller.abort("stop");
    expect(await failureOf(running)).toBe("stop");
    await settled;
    const probes = [...ins.map((channel) => channel.out().write(0)), ...outs.map((channel) => channel.in().read())];
    for (const probe of probes) expect(await isSettled(probe)).toBe(false);
  });

  test("refuses a channel where an end belongs", () => {
    const [ins, outs] = [shape.ins, shape.outs].map((count) => Channel.one2oneArray(count));
    expect(() => new plug[name](...shape.args(ins, outs))).toThrow(new RegExp(`^${name} needs .*: pass channel`));
  });
});
