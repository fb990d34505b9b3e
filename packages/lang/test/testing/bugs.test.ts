import { Alternative, Channel, CSTimer, DeadlockError, PriParallel, par, select, Skip } from "@jcsp/lang";
import { onNextTurn } from "@jcsp/lang/extend";
import { ExplorationError, explore } from "@jcsp/lang/testing";
import { describe, expect, test } from "vitest";
import { runNode } from "../run-node.js";
import { counter, philosophers, settingsRace } from "./scenarios.js";

const failureOf = (scenario, options) => explore(scenario, options).catch((error) => error);

describe.each([
  [philosophers, "DeadlockError"],
  [counter, "AssertionError"],
  [settingsRace, "AssertionError"],
])("%o", (scenario, cause) => {
  test.each([0, 1000, 2 ** 32 - 1])("is caught within 200 runs from seed %i, and replays", async (seed) => {
    const buggy = () => scenario(false);
    const found = await failureOf(buggy, { runs: 200, seed });
    expect(found).toBeInstanceOf(ExplorationError);
    expect(found.cause.name).toBe(cause);
    expect(found.message).toContain(`{ seed: ${found.seed}, runs: 1 }`);
    expect(found.trace.at(-1)).toMatch(/^0 ms: .* \(.*scenarios\.js:\d+:\d+\)$/);

    const again = await failureOf(buggy, { runs: 1, seed: found.seed });
    expect([again.run, again.trace, again.cause.message]).toEqual([1, found.trace, found.cause.message]);
  });

  test("passes once corrected", () => explore(() => scenario(true), { runs: 200, seed: 0 }));
});

test("plain runs do not show the order-dependent bug", async () => {
  for (let run = 0; run < 200; run++) await expect(settingsRace(false)).resolves.toBeUndefined();
});

test("the philosophers' deadlock comes with its whole cycle", async () => {
  const { cause } = await failureOf(() => philosophers(false), { runs: 200, seed: 0 });
  expect(cause).toBeInstanceOf(DeadlockError);
  expect(cause.message.match(/philosopher\[\d\] waits for fork\[\d\], to write to channel "right/g)).toHaveLength(5);
  expect(cause.message.match(/fork\[\d\] waits for philosopher\[\d\], to read channel "left/g)).toHaveLength(5);
});

test("the same holds under node:test", () => {
  const { status, stdout } = runNode(["--test", "--test-reporter=tap", "test/testing/under-node-test.js"]);
  expect(stdout).toContain("# pass 5");
  expect(status).toBe(0);
});

describe("schedules", () => {
  async function outcomes(scenario: (log: (item: unknown) => void) => unknown) {
    const seen = new Set<string>();
    const once = async () => {
      const items: unknown[] = [];
      await scenario((item) => void items.push(item));
      seen.add(items.join(""));
    };
    await explore(once, { runs: 100, seed: 0 });
    return [...seen].sort();
  }

  test("start a Parallel's processes in any order, and a PriParallel's in its own", async () => {
    const three = (log) => [1, 2, 3].map((n) => () => log(n));
    expect(await outcomes((log) => par(...three(log)))).toEqual(["123", "132", "213", "231", "312", "321"]);
    expect(await outcomes((log) => new PriParallel(three(log)).run())).toEqual(["123"]);
  });

  test("let either side of a rendezvous go on first", async () => {
    const meet = (log) => {
      const channel = Channel.one2one();
      return Promise.all([
        channel
          .out()
          .write(0)
          .then(() => log("w")),
        channel
          .in()
          .read()
          .then(() => log("r")),
      ]);
    };
    expect(await outcomes(meet)).toEqual(["rw", "wr"]);
  });

  test("vary a fair choice, and keep priorities", async () => {
    const cases = () => ({ a: new Skip(), b: new Skip() });
    expect(await outcomes(async (log) => log((await select(cases())).key))).toEqual(["a", "b"]);
    expect(await outcomes(async (log) => log((await select(cases(), { priority: true })).key))).toEqual(["a"]);
    expect(await outcomes(async (log) => log(await new Alternative([new Skip(), new Skip()]).priSelect()))).toEqual([
      "0",
    ]);
  });

  test("serve waiters in order", async () => {
    const queueUp = async (log) => {
      const channel = Channel.any2one();
      const writes = [1, 2, 3].map((n) => channel.out().write(n));
      for (const _ of writes) log(await channel.in().read());
    };
    expect(await outcomes(queueUp)).toEqual(["123"]);
  });

  test("keep turns of the event loop in order, and move completions among them", async () => {
    const turns = async (log) => {
      for (const n of [1, 2]) onNextTurn(() => log(n));
      await new Skip().run();
      log("c");
      await new CSTimer().sleep(1);
    };
    expect(await outcomes(turns)).toEqual(["12c", "1c2", "c12"]);
  });

  test("keep timers in order", async () => {
    const timers = (log) =>
      new Promise((resolve) => {
        for (const [n, ms] of [
          [3, 20],
          [1, 10],
          [2, 10],
        ])
          setTimeout((given) => log(given), ms, n);
        setTimeout(resolve, 20);
      });
    expect(await outcomes(timers)).toEqual(["123"]);
  });
});
