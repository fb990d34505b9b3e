import { readFileSync } from "node:fs";
import { Alternative, Channel, CSTimer, PoisonException, Skip, Stop } from "@jcsp/lang";
import * as util from "@jcsp/util";
import { describe, expect, test } from "vitest";

const cases = (file) => JSON.parse(readFileSync(new URL(`fixtures/oracle/${file}.json`, import.meta.url), "utf8"));
const STATES = ["EMPTY", "NONEMPTYFULL", "FULL"];

async function atRest() {
  await new Promise(setImmediate);
  await new Promise(setImmediate);
}

/** Follows a call without awaiting it, in the recordings' terms. */
function follow(call) {
  const state = { result: "blocked" as unknown };
  Promise.resolve(call).then(
    (value) => (state.result = value ?? "ok"),
    (error) => (state.result = error instanceof PoisonException ? `poison:${error.strength}` : error),
  );
  return state;
}

describe.each(["", "Int"])("recorded Java behaviour %s", (int) => {
  const makeStore = ({ buffer, size }) => (size === null ? new util[buffer + int]() : new util[buffer + int](size));
  const makeChannel = (recorded) =>
    Channel[recorded.kind + int](recorded.buffer ? makeStore(recorded) : undefined, {
      immunity: recorded.immunity ?? Infinity,
    });

  test("stores", () => {
    for (const recorded of cases("stores")) {
      if (recorded.error) {
        expect(() => makeStore(recorded)).toThrow(util.BufferSizeError);
        continue;
      }
      const store = makeStore(recorded);
      const steps = recorded.steps.map(([op, value]) => {
        const result = store[op](value);
        return [op, op === "get" || op === "startGet" ? result : value, STATES[store.getState()]];
      });
      const rest: unknown[] = [];
      while (store.getState() !== 0) rest.push(store.get());
      expect({ ...recorded, steps, rest }).toEqual(recorded);
    }
  });

  test("channels", async () => {
    for (const recorded of cases("channels")) {
      const channel = makeChannel(recorded);
      let completed = 0;
      let write = { result: "ok" as unknown };
      for (const value of recorded.offered) {
        write = follow(channel.out().write(value));
        await atRest();
        if (write.result === "ok") completed++;
      }
      const wasBlocked = write.result === "blocked";
      const reads: unknown[] = [];
      let releasedByRead: number | null = null;
      while (channel.in().pending()) {
        reads.push(await channel.in().read());
        await atRest();
        if (wasBlocked && write.result === "ok") releasedByRead ??= reads.length;
      }
      expect({ ...recorded, completed, reads, releasedByRead }).toEqual(recorded);
    }
  });

  async function replayPoison(recorded) {
    const channel = makeChannel(recorded);
    const [input, output] = [channel.in(), channel.out()];
    const operations = {
      write: (value) => output.write(value),
      read: () => input.read(),
      startRead: () => input.startRead(),
      endRead: () => input.endRead(),
      pending: () => input.pending(),
      poisonIn: (strength) => input.poison(strength),
      poisonOut: (strength) => output.poison(strength),
      select: () => new Alternative([input]).select().then(() => "ok"),
    };
    const blocked = new Map();
    const steps: unknown[][] = [];
    for (const [op, argument] of recorded.steps) {
      const call = follow(operations[op](argument));
      await atRest();
      const released = [...blocked].filter(([, earlier]) => earlier.result !== "blocked");
      for (const [index] of released) blocked.delete(index);
      if (call.result === "blocked") blocked.set(steps.length, call);
      const outcomes = Object.fromEntries(released.map(([index, earlier]) => [index, earlier.result]));
      steps.push([op, argument, call.result, ...(released.length > 0 ? [outcomes] : [])]);
    }
    return { ...recorded, steps };
  }

  test("poison", async () => {
    for (const recorded of cases("poison")) expect(await replayPoison(recorded)).toEqual(recorded);
  });

  test("none of Java's defects", async () => {
    const lastSteps: unknown[] = [];
    for (const recorded of cases("java-defects")) lastSteps.push((await replayPoison(recorded)).steps.at(-1).slice(2));
    expect(lastSteps).toEqual([
      [7],
      [7],
      [7],
      ["poison:9"],
      ["ok", { 0: "poison:1" }],
      ["ok", { 0: "poison:1" }],
      ["ok", { 3: "poison:1" }],
      ["poison:1"],
      ["poison:1"],
    ]);
  });
});

test("recorded Java behaviour of Alternative", async () => {
  for (const recorded of cases("alt")) {
    const channels = Channel.one2oneArray(recorded.guards.length, new util.Buffer<number>(1));
    const makers = { timer: () => new CSTimer(), skip: () => new Skip(), stop: () => new Stop() };
    const guards = recorded.guards.map((kind, i) => (kind === "channel" ? channels[i].in() : makers[kind]()));
    const alternative = new Alternative(guards);
    for (const [method, ready, preconditions, selected] of recorded.steps) {
      for (const [i, kind] of recorded.guards.entries()) {
        const wanted = ready[i] === "1";
        if (kind === "timer") guards[i].setAlarm(guards[i].read() + (wanted ? -1000 : 1e6));
        if (kind === "channel" && wanted !== guards[i].pending()) {
          await (wanted ? channels[i].out().write(i) : guards[i].read());
        }
      }
      const args = preconditions === null ? [] : [preconditions.split("").map((bit) => bit === "1")];
      expect(await alternative[`${method}Select`](...args), JSON.stringify(recorded)).toBe(selected);
      if (recorded.guards[selected] === "channel") await guards[selected].read();
    }
  }
});
