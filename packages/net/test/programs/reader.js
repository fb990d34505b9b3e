// Reads channel 5 and prints each value before it is acknowledged. The first line is the port.
import { writeSync } from "node:fs";
import { NetChannel, Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

const node = Node.getInstance();
await node.init(new TCPIPNodeAddress("127.0.0.1", 0));
const input = NetChannel.numberedNet2One(5);
writeSync(1, `${node.getNodeID().getNodeAddress().getPort()}\n`);
for (;;) await input.extendedRead((value) => writeSync(1, `${JSON.stringify(value)}\n`));
