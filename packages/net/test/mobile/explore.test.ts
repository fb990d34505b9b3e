import assert from "node:assert/strict";
import { CSTimer, par, select, timeout } from "@jcsp/lang";
import { explore } from "@jcsp/lang/testing";
import { JCSPNetworkException, NetChannel, Node } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { MobileChannelInput, MobileChannelOutput } from "@jcsp/net/mobile";
import { expect, test } from "vitest";
import { upTo } from "./support.js";

const RUNS = Number(process.env.JCSP_MOBILE_RUNS ?? 20);
const VALUES = 6;
const MOVES = 3;
/** Longer, in virtual time, than it takes to notice any fault. */
const QUIET_MS = 200_000;

const below = (limit: number) => Math.floor(Math.random() * limit);
const pause = (limit: number) => new CSTimer().sleep(below(limit));

type Fault = (network: MemoryNetwork, nodes: Node[]) => unknown;

/**
 * An input is passed round nodes 0 to 2 without waiting for each move to complete, while two writers write. One writer
 * passes its own end between nodes 3 and 1. Every outcome is counted in `seen`.
 */
async function scenario(seen: Set<string>, fault?: Fault) {
  const network = new MemoryNetwork();
  const nodes = upTo(4).map(() => new Node());
  for (const node of nodes) await node.init(network.address());
  for (const a of nodes) for (const b of nodes) network.delay(a, b, below(2) * below(6));
  const carriers = [];
  const carrier = async (from: Node, to: Node) => {
    const input = NetChannel.net2one({ node: to });
    return { input, output: await NetChannel.one2net(input.getLocation(), { node: from }) };
  };
  for (const i of upTo(MOVES)) carriers.push(await carrier(nodes[i % 3], nodes[(i + 1) % 3]));
  const shuttle = [await carrier(nodes[3], nodes[1]), await carrier(nodes[1], nodes[3])];
  const inputs = [new MobileChannelInput({ node: nodes[0], buffer: below(2) * 3 })];
  const location = inputs[0].getLocation();
  const outputs = [
    await NetChannel.one2net(location, { node: nodes[3] }),
    new MobileChannelOutput(location, { node: nodes[3] }),
  ];
  await outputs[1].flush();

  const read: number[][] = [[], []];
  /** What each writer knows: values that were read, and values that were not. */
  const [sure, never]: number[][][] = [0, 1].map(() => [[], []]);
  const tolerate = (error: unknown) => {
    if (fault === undefined || !(error instanceof JCSPNetworkException)) throw error;
    seen.add(`${error.code} ${error.delivery}`);
  };
  const take = async (input) => {
    const got = await select({ value: input, quiet: timeout(QUIET_MS) }).catch(tolerate);
    return got?.key === "value" ? got.value : undefined;
  };
  const readOne = async (input) => {
    const value = await take(input);
    if (value !== undefined) read[value[0]].push(value[1]);
    return value !== undefined;
  };

  const writer = (id: number) => async () => {
    let output = outputs[id];
    const unflushed: number[] = [];
    for (let number = 0; number < VALUES; number++) {
      await pause(8);
      const signal = below(4) === 0 ? AbortSignal.timeout(below(10)) : AbortSignal.timeout(10 * QUIET_MS);
      try {
        await output.write([id, number], { signal });
        unflushed.push(number);
      } catch (error) {
        if (error === signal.reason || error.delivery === "no") never[id].push(number);
        if (error !== signal.reason) return tolerate(error);
        seen.add("aborted");
      }
      if (id === 0 || number !== 2) continue;
      if (fault !== undefined) unflushed.length = 0;
      for (const { input, output: out } of shuttle) {
        [output] = await Promise.all([take(input), out.write(output).catch(tolerate)]);
        if (output === undefined) return;
      }
    }
    await output
      .flush({ signal: AbortSignal.timeout(10 * QUIET_MS) })
      .then(() => sure[id].push(...unflushed), tolerate);
  };

  async function holder() {
    const writes: Promise<unknown>[] = [];
    for (const { input, output } of carriers) {
      const end = inputs.at(-1);
      await pause(8);
      if (below(2) === 0)
        await select({ value: end, none: timeout(5) }).then(({ key, value }) => {
          if (key === "value") read[value[0]].push(value[1]);
        }, tolerate);
      writes.push(output.write(end).catch(tolerate));
      const arrived = await take(input);
      if (arrived === undefined) break;
      inputs.push(arrived);
    }
    // Whichever copy is live must be read, or its writers would wait for it.
    await par(
      async () => {
        while (await readOne(inputs.at(-1)));
      },
      () => Promise.all(writes),
    );
    for (const input of inputs) if (fault !== undefined) while (await readOne(input));
  }

  await par(writer(0), writer(1), holder, () => pause(60).then(() => fault?.(network, nodes)));

  const live = await Promise.all(
    inputs.map((input) =>
      select({ input, none: timeout(1) }).then(
        () => 1,
        () => 0,
      ),
    ),
  );
  const copies = live.filter(Boolean).length;
  assert(fault === undefined ? copies === 1 : copies <= 1, `${copies} live copies`);
  seen.add(copies === 0 ? "lost" : live.at(-1) ? "arrived" : "kept");
  for (const id of [0, 1]) {
    assert.deepEqual(
      read[id],
      [...new Set(read[id])].toSorted((x, y) => x - y),
      "doubled or reordered",
    );
    assert.deepEqual(
      sure[id].filter((number) => !read[id].includes(number)),
      [],
      "lost",
    );
    assert.deepEqual(
      never[id].filter((number) => read[id].includes(number)),
      [],
      "read although its write failed",
    );
    if (fault === undefined) assert.equal(read[id].length + never[id].length, VALUES);
  }
  await Promise.all(nodes.map((node) => node.shutdown()));
}

const twoOf = (nodes: Node[]): [Node, Node] => {
  const first = below(4);
  return [nodes[first], nodes[(first + 1 + below(3)) % 4]];
};

test.for<[string, Fault | undefined, string]>([
  ["no fault", undefined, "aborted"],
  ["a cut", (network, nodes) => network.cut(...twoOf(nodes)), "JCSP_LINK_LOST unknown"],
  ["a silent stall", (network, nodes) => network.stall(...twoOf(nodes)), "JCSP_LINK_LOST unknown"],
  ["a shutdown", (_, nodes) => nodes[below(4)].shutdown(), "JCSP_SHUTDOWN no"],
])("moves under many schedules, with %s", async ([, fault, outcome], { signal }) => {
  const seen = new Set<string>();
  await explore(() => scenario(seen, fault), { runs: RUNS, seed: 1, signal });
  expect([...seen]).toEqual(expect.arrayContaining(["arrived", outcome]));
});
