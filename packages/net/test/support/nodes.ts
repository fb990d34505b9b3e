import { Node, type NodeAddress, type NodeOptions } from "@jcsp/net";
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
