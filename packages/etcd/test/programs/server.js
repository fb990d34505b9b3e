// A channel name server on the etcd members in its first argument. It prints its address.
import { CNS } from "@jcsp/cns";
import { EtcdNameStore } from "@jcsp/etcd";
import { Node } from "@jcsp/net";
import { TCPIPNodeAddress } from "@jcsp/net/tcpip";

const node = Node.getInstance();
await CNS.install(await node.init(new TCPIPNodeAddress("127.0.0.1", 0)), {
  store: new EtcdNameStore(process.argv[2], { requestTimeout: 1500 }),
});
process.on("SIGTERM", () => void node.shutdown());
console.log(node.getNodeID().getNodeAddress().getAddress());
