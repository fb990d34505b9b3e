// What writers are told, against what readers got, under seeded mixtures of aborts and faults.
import { setImmediate as turn } from "node:timers/promises";
import { PoisonException, select } from "@jcsp/lang";
import { JCSPNetworkException, NetChannel } from "@jcsp/net";
import { expect, test } from "vitest";
import { memoryNodes, upTo } from "./mobile/support.js";

const FAULTS = ["none", "cut", "new input", "input poisoned", "output poisoned", "output destroyed", "shutdown"];

async function turns(count: number) {
  for (const _ of upTo(count)) await turn();
}

async function play(fault: string, seed: number) {
  let state = Math.imul(seed + 1, 2654435761);
  const below = (n: number) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * n);
  const mayAbort = () => {
    const controller = new AbortController();
    if (below(3) === 0) void turns(below(5)).then(() => controller.abort("aborted"));
    return controller.signal;
  };
  const { network, nodes } = await memoryNodes(3);
  const buffer = [0, 0, 1, 3][below(4)];
  const open = () => NetChannel.numberedNet2Any<number>(5, { node: nodes[0], buffer });
  let input = open();
  const outputs = await Promise.all(
    [0, 1, 1, 2].map((i) => NetChannel.one2net(input.getLocation(), { node: nodes[i] })),
  );
  const [read, promised, denied]: number[][] = [[], [], []];

  const writers = outputs.map(async (output, id) => {
    const ahead: number[] = [];
    for (const value of upTo(8).map((i) => 8 * id + i)) {
      const call = below(4) === 0 ? "asyncWrite" : "write";
      await output[call](value, { signal: mayAbort() }).then(
        () => (call === "write" && buffer === 0 ? promised : ahead).push(value),
        (error) => {
          if (error === "aborted" || error.delivery === "no") denied.push(value);
          else if (!(error instanceof PoisonException || error instanceof JCSPNetworkException)) throw error;
        },
      );
      await turns(below(3));
    }
    await output.flush().then(
      () => promised.push(...ahead),
      () => {},
    );
  });
  const over = new AbortController();
  const readers = upTo(2).map(async () => {
    const note = (value: number) => void read.push(value);
    const ways = [
      (signal: AbortSignal) => input.read({ signal }).then(note),
      (signal: AbortSignal) => select({ input }, { signal }).then(({ value }) => note(value)),
      (signal: AbortSignal) => input.extendedRead((value) => turns(below(4)).then(() => note(value)), { signal }),
    ];
    while (!over.signal.aborted) {
      await ways[below(3)](AbortSignal.any([mayAbort(), over.signal])).catch(() => {});
      await turns(1 + below(3));
    }
  });

  await turns(below(40));
  if (fault === "cut") network.cut(nodes[0], nodes[1]);
  if (fault === "input poisoned") input.poison(2);
  if (fault === "output poisoned") outputs[below(4)].poison(2);
  if (fault === "output destroyed") outputs[below(4)].destroy();
  if (fault === "shutdown") await nodes[below(2)].shutdown();
  if (fault === "new input") {
    input.destroy();
    await turns(below(4));
    input = open();
  }
  await Promise.all(writers);
  over.abort();
  await Promise.all(readers);
  return { read, promised, denied };
}

test.each(FAULTS)("no value is lost, doubled or wrongly denied (%s)", async (fault) => {
  let values = 0;
  for (const seed of upTo(10)) {
    const { read, promised, denied } = await play(fault, seed);
    const lost = promised.filter((value) => !read.includes(value));
    const wronglyDenied = denied.filter((value) => read.includes(value));
    const doubled = read.length - new Set(read).size;
    expect({ lost, wronglyDenied, doubled }, `seed ${seed}`).toEqual({ lost: [], wronglyDenied: [], doubled: 0 });
    values += promised.length;
  }
  expect(values).toBeGreaterThan(25);
});
