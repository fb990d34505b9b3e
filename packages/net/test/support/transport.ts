import { NetChannel, type Node, type NodeOptions } from "@jcsp/net";
import { MemoryNetwork } from "@jcsp/net/memory";
import { settleLocally } from "tooling/suites/calls";
import { loopback, startNode } from "./nodes.js";

/** One way of linking nodes. Every transport runs the suites in `../suites`. */
export interface Transport {
  /** A new network. Each call of the result starts a node that can dial the others by their IDs. */
  network(): (options?: NodeOptions) => Promise<Node>;
}

export const tcp: Transport = { network: () => (options) => startNode(options, loopback()) };

export const memory: Transport = {
  network() {
    const network = new MemoryNetwork();
    return (options) => startNode(options, network.address());
  },
};

/** Returns a function that resolves once everything the two nodes have begun has crossed their link and come back. */
export async function settler(a: Node, b: Node) {
  const input = NetChannel.net2one<number>({ node: b });
  const output = await NetChannel.one2net<number>(input.getLocation(), { node: a });
  return async () => {
    for (let trip = 0; trip < 3; trip++) {
      await Promise.all([output.write(trip), input.read()]);
      await settleLocally();
    }
  };
}

/** Two linked nodes, their `settle`, and `start` for more on the same network. */
export async function linkedPair(transport: Transport, options: NodeOptions = {}) {
  const start = transport.network();
  const [home, away] = [await start(options), await start(options)];
  return { start, home, away, settle: await settler(away, home) };
}
