import { NetChannel, type Node } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { startNode } from "../support/nodes.js";

export const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);

/** Nodes named a, b, c… on one memory network. */
export async function memoryNodes(count: number, options = {}) {
  const network = new MemoryNetwork();
  const nodes: Node[] = [];
  for (const i of upTo(count)) nodes.push(await startNode(options, network.address("abcdef"[i])));
  return { network, nodes };
}

/** Sends `value` over a new channel, and gives what was read once the write has resolved too. */
export async function send<T>(value: T, from: Node, to: Node): Promise<T> {
  using input = NetChannel.net2one<T>({ node: to });
  using output = await NetChannel.one2net<T>(input.getLocation(), { node: from });
  return (await Promise.all([input.read(), output.write(value)]))[0];
}

export async function readMany(input: { read(): Promise<unknown> }, count: number) {
  const values: unknown[] = [];
  while (values.length < count) values.push(await input.read());
  return values;
}
