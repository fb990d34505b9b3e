import { once } from "node:events";
import { createServer, get } from "node:http";
import type { AddressInfo } from "node:net";
import {
  Barrier,
  Channel,
  Crew,
  CSTimer,
  type CSProcess,
  ProcessManager,
  par,
  select,
  Stop,
  timeout,
} from "@jcsp/lang";
import { findStuck, snapshot, toMermaid, toText } from "@jcsp/lang/debug";
import { ChannelFeed, FedChannelInput, WaitQueue, waitFor } from "@jcsp/lang/extend";
import { describe, expect, onTestFinished, test } from "vitest";
import { philosophers } from "../testing/scenarios.js";
import { launch, settle } from "./debugging.js";

const never = () => new Promise(() => {});

function cycleOf(options?) {
  const stuck = findStuck(options);
  return stuck?.deadlock?.cycle.map((step) => stuck.processes.find(({ id }) => id === step.process)?.name).sort();
}

/** Two processes that talk once each way. Then `bob` reads for ever, and `alice` does `then` with her reading end. */
function pair(then: (input, ctx) => unknown, make = Channel.one2one): CSProcess[] {
  const [toAlice, toBob] = [make(), make()];
  return [
    async function alice(ctx) {
      await toBob.out().write(0);
      await toAlice.in().read();
      await then(toAlice.in(), ctx);
    },
    async function bob(ctx) {
      await toAlice.out().write(await toBob.in().read());
      await toBob.in().read(ctx);
    },
  ];
}

describe("is stuck while the program lives on", () => {
  test("the philosophers, and not their busy neighbour", async () => {
    await launch(
      function table() {
        return philosophers(false);
      },
      function ticker(ctx) {
        return new CSTimer().sleep(1e6, ctx);
      },
    );
    const stuck = findStuck()!;
    expect(cycleOf()).toEqual([...Array(5).fill("fork"), ...Array(5).fill("philosopher")]);
    expect(stuck.deadlock?.cycle.some(({ presumed }) => presumed)).toBe(false);
    expect(stuck.processes).toHaveLength(11);
    expect(toText(stuck)).not.toContain("ticker");
    expect(toMermaid(stuck).match(/==>/g)).toHaveLength(10);
    expect(snapshot().deadlock).toEqual(stuck.deadlock);
  });

  test.each<[string, (input, ctx) => unknown, string[]]>([
    ["a read", (input, ctx) => input.read(ctx), ["alice", "bob"]],
    [
      "a for await",
      async (input, ctx) => {
        for await (const _ of input.values(ctx));
      },
      ["alice", "bob"],
    ],
    ["a select", (input, ctx) => select({ input }, ctx), ["alice", "bob"]],
    [
      "a child",
      (input, ctx) =>
        par(function child(inner) {
          return input.read(inner);
        }, ctx),
      ["alice", "bob", "child"],
    ],
    [
      "a joined process",
      (input, ctx) =>
        new ProcessManager(function aide() {
          return input.read();
        })
          .start()
          .join(ctx),
      ["aide", "alice", "bob"],
    ],
  ])("a cycle through %s", async (_, then, cycle) => {
    await launch(...pair(then));
    expect(cycleOf()).toEqual(cycle);
  });

  test("a cycle among the children of a background process", async () => {
    const [alice, bob] = pair((input) => input.read());
    await launch(
      () =>
        void new ProcessManager(function both(ctx) {
          return par(alice, bob, ctx);
        }).start(),
    );
    expect(findStuck()?.deadlock?.processes).toHaveLength(3);
  });
});

describe("is found only by guessing", () => {
  async function expectGuess(cycle: string[]) {
    expect(findStuck()).toBeNull();
    expect(cycleOf({ guess: true })).toEqual(cycle);
  }

  test("a cycle through shared ends", async () => {
    await launch(...pair((input, ctx) => input.read(ctx), Channel.any2one as never));
    await expectGuess(["alice", "bob"]);
  });

  test("two locks taken in opposite orders", async () => {
    const locks = [new Crew(), new Crew()];
    const taker = (first, second) =>
      async function taker(ctx) {
        await first.startWrite();
        await second.startWrite(ctx);
      };
    await launch(taker(locks[0], locks[1]), taker(locks[1], locks[0]));
    await expectGuess(["taker", "taker"]);
  });

  test("a cycle through a barrier", async () => {
    const [barrier, channel] = [new Barrier(2), Channel.one2one()];
    await launch(
      async function alice(ctx) {
        await channel.out().write(0);
        await barrier.sync();
        await barrier.sync(ctx);
      },
      async function bob(ctx) {
        await channel.in().read();
        await barrier.sync();
        await channel.in().read(ctx);
      },
    );
    await expectGuess(["alice", "bob"]);
  });

  test("philosophers whose forks have shared ends that nobody has used yet", async () => {
    const [take, drop] = [Channel.any2oneArray(3), Channel.any2oneArray(3)];
    const fork = (i) =>
      async function fork(ctx) {
        await take[i].in().read();
        await drop[i].in().read(ctx);
      };
    const diner = (i) =>
      async function diner(ctx) {
        await take[i].out().write(0);
        await take[(i + 1) % 3].out().write(0, ctx);
      };
    await launch(...[0, 1, 2].map(diner), ...[0, 1, 2].map(fork));
    await expectGuess(["diner", "diner", "diner", "fork", "fork", "fork"]);
  });
});

describe("is not stuck, even by guessing", () => {
  const ignore = () => {};
  const fed = () => new FedChannelInput(new ChannelFeed({ onTaken: ignore, onPoison: ignore, onWaiting: ignore }));
  const socket = () => {
    const queue = new WaitQueue({ kind: "network write", name: undefined });
    return { enqueue: (waiter) => queue.add(waiter) };
  };

  test.each<[string, (input, ctx) => unknown]>([
    ["a timer", (input, ctx) => select({ input, late: timeout(1e6) }, ctx)],
    [
      "a signal that expires",
      (input, ctx) => input.read({ signal: AbortSignal.any([ctx.signal, AbortSignal.timeout(1e6)]) }),
    ],
    ["a fed end", (input, ctx) => select({ input, net: fed() }, ctx)],
    ["an extension's queue", (_, ctx) => waitFor(socket(), ctx)],
    ["a promise from elsewhere", never],
    ["a race with such a promise", (input) => Promise.race([input.read(), never()])],
    [
      "one made earlier, with a read left open",
      (input) => {
        const earlier = never();
        void input.read();
        return earlier;
      },
    ],
    [
      "one, with a loop left running",
      (input) => {
        void (async () => {
          for await (const _ of input);
        })();
        return never();
      },
    ],
    ["a child that is free", (input, ctx) => par(() => input.read(), never, ctx)],
    ["its signal", (_, ctx) => new Stop().run(ctx)],
  ])("a process that waits for %s, and whoever waits for it", async (_, then) => {
    await launch(...pair(then));
    expect(
      snapshot()
        .processes.map(({ name }) => name)
        .slice(0, 2),
    ).toEqual(["alice", "bob"]);
    expect(findStuck()).toBeNull();
    expect(findStuck({ guess: true })).toBeNull();
  });
});

test("an idle server is not stuck before its first request, or after", async () => {
  const [jobs, results] = [Channel.one2one<() => void>(), Channel.one2one<() => void>()];
  const server = createServer();
  onTestFinished(() => void server.close());
  await launch(
    async function front(ctx) {
      server.on("request", (_, response) => void jobs.out().write(() => response.end())).listen(0, "127.0.0.1");
      for await (const answer of results.in().values(ctx)) answer();
    },
    async function worker(ctx) {
      for await (const job of jobs.in().values(ctx)) await results.out().write(job);
    },
  );
  if (!server.listening) await once(server, "listening");
  expect(findStuck()).toBeNull();
  const { port } = server.address() as AddressInfo;
  (await once(get({ host: "127.0.0.1", port, agent: false }), "response"))[0].resume();
  await settle();
  expect(snapshot().processes.map(({ state }) => state)).toEqual(["blocked", "blocked"]);
  expect(findStuck()).toBeNull();
  expect(findStuck({ guess: true })).toBeNull();
});
