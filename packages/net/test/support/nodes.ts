import { NetChannel, Node, type NodeAddress, type NodeOptions, RawNetworkMessageFilter } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { onTestFinished } from "vitest";

export const loopback = () => new TCPIPNodeAddress("127.0.0.1", 0);

/** A node that is shut down when the test ends. */
export async function startNode(options: NodeOptions = {}, address: NodeAddress = loopback()) {
  const node = new Node();
  await node.init(address, options);
  onTestFinished(() => node.shutdown());
  return node;
}

export const addressOf = (node: Node) => node.getNodeID().getNodeAddress();

/** A channel from `writer` to `reader`. */
export async function connect<T = unknown>(writer: Node, reader: Node, inputOptions = {}, outputOptions = {}) {
  const input = NetChannel.net2one<T>({ node: reader, ...inputOptions });
  const output = await NetChannel.one2net<T>(input.getLocation(), { node: writer, ...outputOptions });
  return { input, output };
}

/** Writes `value` and returns what was read. */
export async function pass({ input, output }, value: unknown) {
  return (await Promise.all([input.read(), output.write(value)]))[0];
}

/** The options that give both ends the raw filter. */
export const RAW_RX = { filter: new RawNetworkMessageFilter.FilterRX() };
export const RAW_TX = { filter: new RawNetworkMessageFilter.FilterTX() };
