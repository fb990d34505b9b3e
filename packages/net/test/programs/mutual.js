// Prints its port, dials the port that it is then given, swaps greetings, and prints what it got and its link count.
import { createInterface } from "node:readline";
import { NetChannel, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

const node = Node.getInstance();
await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
const input = NetChannel.numberedNet2One(5);
const port = node.getNodeID().getNodeAddress().getPort();
console.log(port);
for await (const line of createInterface(process.stdin)) {
  const output = await NetChannel.one2net(new TCPIPNodeAddress("127.0.0.1", Number(line)), 5);
  const [greeting] = await Promise.all([input.read(), output.write(port)]);
  console.log(`${greeting} ${node.getLinks().length}`);
}
