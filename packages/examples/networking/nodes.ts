// A real program is usually one node, `Node.getInstance()`, and then needs no `node` option. These examples put
// several in one program, on free loopback ports, so that each runs with a single command.
import { TCPIPNodeServer } from "@jcsp/bns/tcpip";
import { CNS } from "@jcsp/cns";
import { Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

export function freePort(): TCPIPNodeAddress {
  return new TCPIPNodeAddress("127.0.0.1", 0);
}

/** What `jcsp serve` runs: a server for the names of channels and of barriers. */
export function startNameServer(): Promise<TCPIPNodeServer> {
  return TCPIPNodeServer.start({ address: freePort(), node: new Node(), nodeOptions: { name: "names" } });
}

export async function startNode(name: string, nameServer?: TCPIPNodeServer): Promise<Node> {
  const node = new Node();
  await node.init(freePort(), { name });
  if (nameServer !== undefined) await CNS.initialise(nameServer.getAddress(), { node });
  return node;
}
