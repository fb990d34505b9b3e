import { spawnSync } from "node:child_process";
import { CSTimer, DeadlockError, par } from "@jcsp/lang";
import { findStuck, snapshot } from "@jcsp/lang/debug";
import { explore } from "@jcsp/lang/testing";
import { Node } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { expect, test } from "vitest";
import { connect, pass } from "./support/nodes.js";

async function pair() {
  const network = new MemoryNetwork();
  const [a, b] = [new Node(), new Node()];
  await Promise.all([a.init(network.address("a")), b.init(network.address("b"))]);
  return { network, a, b, ...(await connect<number>(a, b)) };
}

const options = { runs: 20, seed: 0 };

test("messages arrive in order under every schedule, and the nodes shut down", () =>
  explore(async () => {
    const { network, a, b, input, output } = await pair();
    network.delay(a, b, 100 * Math.random());
    const got: number[] = [];
    await par(
      async () => {
        for (const n of [1, 2, 3]) await output.write(n);
        output.close();
      },
      async () => {
        for await (const n of input) got.push(n);
      },
    );
    expect(got).toEqual([1, 2, 3]);
    await Promise.all([a.shutdown(), b.shutdown()]);
  }, options));

test("a stalled link is found dead in virtual time, and an idle one is not", () =>
  explore(async () => {
    const ends = await pair();
    await new CSTimer().sleep(120_000);
    expect(await pass(ends, 1)).toBe(1);
    ends.network.stall(ends.a, ends.b);
    const start = performance.now();
    await expect(ends.output.write(2)).rejects.toMatchObject({ code: "JCSP_LINK_LOST" });
    expect(performance.now() - start).toBeGreaterThanOrEqual(24_000);
    expect(performance.now() - start).toBeLessThanOrEqual(42_000);
  }, options));

test("a bug that needs a cut at the wrong moment is found and replayed", async () => {
  async function trustsFailure() {
    const { network, a, b, input, output } = await pair();
    network.delay(a, b, 10);
    setTimeout(() => network.cut(a, b), 40 * Math.random());
    let received = 0;
    void input.read().then(() => received++);
    await output.write(1).catch(() => expect(received, "a failed write must not have arrived").toBe(0));
  }
  const found = await explore(trustsFailure, { runs: 200, seed: 0 }).catch((error) => error);
  expect(found.message).toContain("a failed write must not have arrived");
  const again = await explore(trustsFailure, { runs: 1, seed: found.seed }).catch((error) => error);
  expect(again.trace).toEqual(found.trace);
});

test.each([0, 1, 2, 3, 4, 5])("seed %i replays nodes that dial each other at once", async (seed) => {
  const histories: string[][] = [[], [], []];
  for (const history of histories) {
    const crossing = async () => {
      const network = new MemoryNetwork();
      const nodes = [new Node(), new Node()];
      for (const node of nodes) await node.init(network.address());
      const talk = async (from: number) => {
        const ends = await connect(nodes[from], nodes[1 - from]);
        for (let i = 0; i < 6; i++) history.push(`${from}:${String(await pass(ends, i))}`);
      };
      await Promise.all([talk(0), talk(1)]);
    };
    await explore(crossing, { seed, runs: 1 });
  }
  expect(histories.slice(1)).toEqual([histories[0], histories[0]]);
});

test("heartbeats do not hide a deadlock between nodes", async () => {
  const unread = async () => (await pair()).output.write(1);
  const { cause } = await explore(unread, options).catch((error) => error);
  expect(cause).toBeInstanceOf(DeadlockError);
  expect(cause.message).toMatch(/unread waits to write to channel /);
});

test("network ends show as channels, and a wait on one is not stuck", () =>
  explore(async () => {
    const { input, output } = await pair();
    await pass({ input, output }, 1);
    void par(() => input.read());
    expect(snapshot().channels).toMatchObject([
      { type: "fed", readers: { count: 1 } },
      { type: "remote", writers: { count: 1 } },
    ]);
    expect(findStuck({ guess: true })).toBeNull();
  }, options));

test("nodes that a run abandons do not keep the program alive", () => {
  const program = `
    import { explore } from "@jcsp/lang/testing";
    import { NetChannel, Node } from "@jcsp/net";
    import { MemoryNetwork } from "@jcsp/net/memory";
    await explore(async () => {
      const node = new Node();
      await node.init(new MemoryNetwork().address());
      await NetChannel.net2one({ node }).read();
    }).catch((error) => console.log(error.cause.code));`;
  const settings = { cwd: import.meta.dirname, encoding: "utf8", timeout: 30_000 } as const;
  const result = spawnSync(process.execPath, ["--input-type=module", "-e", program], settings);
  expect(result).toMatchObject({ status: 0, stdout: "JCSP_DEADLOCK\n" });
});
