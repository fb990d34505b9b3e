// Starting step by step: choose where to listen, and then which name servers to use, if any.
import { BNS } from "@jcsp/bns";
import { CNS } from "@jcsp/cns";
import { Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";
import { startNameServer } from "./nodes.js";

await using nameServer = await startNameServer();
await using node = Node.getInstance();

// Port 0 is any free one. With a port alone, or nothing, the node would listen on every interface.
await node.init(new TCPIPNodeAddress("127.0.0.1", 0), { name: "kitchen" });
console.log(`${node.getNodeID().getName()} listens at ${node.getNodeID().getNodeAddress().getAddress()}`);

await CNS.initialise(nameServer.getAddress());
await BNS.initialise(nameServer.getAddress());
for (const link of node.getLinks()) console.log(`linked to ${link.getRemoteNodeID().getName()}`);
